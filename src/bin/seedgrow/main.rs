//! The command line: read an action, ask the library, print the answer.
#![cfg_attr(not(test), no_main)]

mod args;
mod heap;
mod manual;
mod watch;

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::{env, fmt, process};

use clap::Parser;
use seedgrow::text::{self, Format, Input, Printer, Reader};
use seedgrow::{ErrorKind, Grading, Options, Result, Simd, System, Walk};

use args::{Command, Common, Count, Job, PartArgs, SeriesArgs};
use watch::{Stdout, timed};

// Many runs take a millisecond or two. Loading the unwinder as a shared library would add a tenth
// to those, and so would Rust's own `main`, which reads /proc to find the end of the stack.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static")]
unsafe extern "C" {}

const BAD_INPUT: c_int = 2;
const LIMIT: c_int = 3;
/// What a shell reports for any other program whose reader has gone.
const CLOSED_PIPE: c_int = 141;

const ONLY_ONE: &str = "seedgrow: the only invariant is 1, as no other exponents of at least 0 have weight 0. \
    For the toric ideal, Markov basis or Graver basis of a matrix, use 4ti2";

#[cfg_attr(not(test), unsafe(no_mangle))]
extern "C" fn main(count: c_int, words: *const *const c_char) -> c_int {
    heap::prefer_huge_pages();
    watch::handle_signals();
    // SAFETY: the C runtime passes `count` terminated strings, which last as long as the process.
    let words = (0..count as usize).map(|i| unsafe { CStr::from_ptr(*words.add(i)) });
    let command = Command::parse_from(words.map(|word| OsStr::from_bytes(word.to_bytes())));
    let result = run(command, &mut Stdout);
    watch::say_methods();
    watch::hide_progress();
    // A network file system may report a full disk only when the file is closed.
    // SAFETY: nothing writes to standard output after this.
    let closed = unsafe { libc::close(libc::STDOUT_FILENO) } == 0;
    let cause = io::Error::last_os_error();
    match result {
        Ok(()) if closed => 0,
        Ok(()) => fail(LIMIT, format!("the output is incomplete: {cause}")),
        Err(error) if error.kind() == ErrorKind::Cancelled => CLOSED_PIPE,
        Err(error) if error.kind() == ErrorKind::Invalid => fail(BAD_INPUT, error),
        Err(error) => fail(LIMIT, error),
    }
}

fn fail(status: c_int, message: impl fmt::Display) -> ! {
    watch::say(&format!("seedgrow: {message}"));
    process::exit(status)
}

fn run(command: Command, out: &mut Stdout) -> Result<()> {
    let whole = &PartArgs::default();
    let (job, part) = match &command {
        Command::Generators(ask) => (&ask.job, &ask.part),
        Command::Relations(ask) => (&ask.job, &ask.part),
        Command::Count(ask) => (&ask.job, &ask.part),
        Command::Series(ask) => (&ask.job, whole),
        Command::Describe(ask) => (&ask.job, whole),
        Command::Seeds(job) | Command::Hironaka(job) => (job, whole),
        Command::Merge(job) => {
            let (format, options) = (job.common.format, options(whole, &job.common));
            return text::merge(out, format, &job.files, job.by_degree, &options);
        }
        Command::Completions { shell } => return print(out, Ok(manual::completions(*shell))),
        Command::Man => return print(out, manual::page()),
    };
    if let Command::Relations(_)
    | Command::Count(Count {
        relations: true, ..
    }) = command
    {
        watch::counts("found (generators first, then relations)");
    }
    let input = read(&command, job, part)?;
    for warning in &input.warnings {
        watch::say(&format!("seedgrow: warning: {warning}"));
    }
    let mut options = options(part, &job.common);
    options = input
        .character
        .iter()
        .fold(options, |options, all| options.character(all));
    options = (input.max_exponents.iter()).fold(options, |options, all| options.max_exponents(all));
    let (system, options) = (input.system()?, &options);
    let printer =
        Printer::new(out, job.common.format, &input, options).sharded(part.shard.is_some());
    answer(&command, (&input, &system), options, printer)?;

    let is_list = matches!(
        command,
        Command::Generators(_) | Command::Relations(_) | Command::Count(_)
    );
    let is_whole = part.max_degree.is_none() && part.shard.is_none();
    let is_empty = is_list && is_whole && watch::found_nothing();
    // A list of generators shows the lines itself.
    if !matches!(command, Command::Generators(_))
        && let lines @ 1.. = system.lineality(options)?.len()
    {
        watch::say(&format!(
            "seedgrow: the cone holds lines, of rank {lines}, and the answer is modulo them"
        ));
    } else if is_empty
        && system
            .describe(options)
            .is_ok_and(|ring| ring.dimension() == 0)
    {
        watch::say(ONLY_ONE);
    }
    Ok(())
}

fn answer(
    command: &Command,
    (input, system): (&Input, &System),
    options: &Options,
    printer: Printer,
) -> Result<()> {
    match command {
        Command::Generators(job) if job.stream => {
            watch::progress_beside_pipe();
            printer.points_stream(|each| system.stream(options, each))
        }
        Command::Generators(_) => {
            let generators = timed("compute", || system.generators(options))?;
            timed("write", || printer.points(&generators))
        }
        Command::Relations(job) if job.stream => {
            watch::progress_beside_pipe();
            printer.relations_stream(|each| system.relations_stream(options, each))
        }
        Command::Relations(job) => {
            let relations = timed("compute", || match job.groebner {
                true => system.groebner_basis(options),
                false => system.relations(options),
            })?;
            timed("write", || printer.relations(&relations))
        }
        Command::Count(ask) => {
            // A total needs no grading, and is then right even where degrees are negative.
            let is_total = !ask.by_degree
                && ask.job.common.format != Format::Json
                && ask.part.max_degree.is_none();
            let system = if is_total {
                &system.clone().grading(None)?
            } else {
                system
            };
            match ask.relations {
                true => printer.relation_counts(
                    &timed("compute", || system.relations_count(options))?,
                    ask.by_degree,
                ),
                false => {
                    printer.counts(&timed("compute", || system.count(options))?, ask.by_degree)
                }
            }
        }
        Command::Series(ask) => series(ask, (input, system), options, printer),
        Command::Describe(_) => {
            printer.description(&timed("compute", || system.describe(options))?)
        }
        Command::Seeds(_) if input.character.is_some() || input.max_exponents.is_some() => fail(
            BAD_INPUT,
            "seeds are those of the invariants: leave out the right-hand side and any bounds",
        ),
        Command::Seeds(_) => printer.seeds(&seedgrow::seeds(system.action()?, options)?),
        Command::Hironaka(_) => printer.hironaka(&seedgrow::hironaka(system.action()?, options)?),
        _ => unreachable!("the others have no action"),
    }
}

fn series(
    ask: &SeriesArgs,
    (input, system): (&Input, &System),
    options: &Options,
    printer: Printer,
) -> Result<()> {
    let grading = input
        .degrees
        .as_deref()
        .map(Grading::from_rows)
        .transpose()?;
    let grading = grading.as_ref();
    if let Some(count) = ask.terms {
        let terms = || system.hilbert_terms(grading, count, options);
        printer.terms(&timed("compute", terms)?)
    } else if let Some(degree) = &ask.in_degree {
        let dimension = || system.hilbert_function(grading, degree, options);
        printer.piece(degree, &timed("compute", dimension)?)
    } else {
        let series = || system.hilbert_series(grading, options);
        printer.series(&timed("compute", series)?, ask.sympy)
    }
}

fn print(out: &mut Stdout, text: io::Result<Vec<u8>>) -> Result<()> {
    match text.and_then(|text| out.write_all(&text)) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(CLOSED_PIPE),
        Err(error) => fail(LIMIT, format!("the output is incomplete: {error}")),
    }
}

fn read(command: &Command, job: &Job, part: &PartArgs) -> Result<Input> {
    let mut reader = Reader::default();
    reader.orders = job.orders.as_deref();
    reader.character = part.character.as_deref();
    reader.transpose = job.transpose;
    reader.systems = true;
    reader.max_exponents = part.max_exponent.as_deref();
    reader.grading = part.degrees.as_deref();
    if let Command::Series(series) = command {
        reader.character = series.character.as_deref();
        reader.degrees = series.degrees.as_deref();
    }
    match (&job.weights, &job.file) {
        (Some(weights), _) => reader.line(weights),
        (_, Some(path)) if path.as_os_str() == "-" => reader.stream("standard input", io::stdin()),
        (_, Some(path)) => reader.file(path),
        _ => reader.all_weights(),
    }
}

fn options(part: &PartArgs, common: &Common) -> Options {
    let mut options = Options::new().monitor(watch::monitor());
    options = common.threads.into_iter().fold(options, Options::threads);
    options = (common.max_memory.into_iter()).fold(options, Options::max_memory);
    options = (part.max_degree.into_iter()).fold(options, Options::max_degree);
    options = (part.shard.iter()).fold(options, |options, &(i, n)| options.shard(i, n));
    options = forced("SEEDGROW_WALK", Walk::ALL).fold(options, Options::walk);
    forced("SEEDGROW_SIMD", Simd::ALL).fold(options, Options::simd)
}

/// A benchmark aid from the environment, if it is set.
fn forced<T: fmt::Debug + Copy>(variable: &str, all: &[T]) -> impl Iterator<Item = T> {
    let value = env::var(variable).ok().filter(|value| !value.is_empty());
    value.into_iter().map(move |value| {
        let named = |item: &&T| format!("{item:?}").eq_ignore_ascii_case(&value);
        let unknown = || fail(BAD_INPUT, format!("{variable} cannot be {value:?}"));
        *all.iter().find(named).unwrap_or_else(unknown)
    })
}

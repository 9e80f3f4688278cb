//! The subcommands and their flags.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgGroup, Args, Parser};
use seedgrow::text::Format;

/// Minimal monomial generators of the invariant ring of a diagonal group action.
#[derive(Parser)]
#[command(name = "seedgrow", version, defer = true, after_help = EPILOGUE)]
pub enum Command {
    /// List the minimal generators, by degree and then by exponents
    Generators(GeneratorsArgs),
    /// List the seeds: a basis of the exponents of invariant monomials
    Seeds(Job),
    /// List minimal relations among the generators, which they call y1, y2, ...
    Relations(RelationsArgs),
    /// Count the minimal generators or relations
    Count(Count),
    /// Give the Hilbert series of the invariant ring, as a rational function in t
    Series(SeriesArgs),
    /// Give the dimension, the class group and the Gorenstein property of the invariant ring
    Describe(Describe),
    /// List primary and secondary invariants of a finite action
    Hironaka(Job),
    /// Join the JSON results of all the shards of `generators` or `count`
    Merge(Merge),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

const EPILOGUE: &str = "\
Example: seedgrow generators --orders 3,3 --weights \"1 0 1; 0 1 1\"

Exit status: 0 done, 2 bad input, 3 a limit was reached, 130 interrupted.";

#[derive(Args)]
pub struct GeneratorsArgs {
    #[command(flatten)]
    pub job: Job,
    #[command(flatten)]
    pub part: PartArgs,
    /// Print each generator as it is found, in no fixed order, keeping no list
    #[arg(long)]
    pub stream: bool,
}

#[derive(Args)]
#[command(mut_arg("character", |arg| arg.hide(true)), mut_arg("shard", |arg| arg.hide(true)))]
#[command(mut_arg("max_exponent", |arg| arg.hide(true)))]
pub struct RelationsArgs {
    #[command(flatten)]
    pub job: Job,
    // The library says why a character, a shard or bounds on exponents do not apply.
    #[command(flatten)]
    pub part: PartArgs,
    /// List the reduced Groebner basis instead, in the reverse lexicographic order
    #[arg(long, conflicts_with = "stream")]
    pub groebner: bool,
    /// Print each relation as it is found, in no fixed order, keeping no list
    #[arg(long)]
    pub stream: bool,
}

#[derive(Args)]
#[command(mut_arg("format", figures))]
pub struct Count {
    #[command(flatten)]
    pub job: Job,
    #[command(flatten)]
    pub part: PartArgs,
    /// Count the minimal relations among the generators instead
    #[arg(long)]
    pub relations: bool,
    /// Print lines "degree count" in place of the total
    #[arg(long)]
    pub by_degree: bool,
}

#[derive(Args)]
#[command(mut_arg("format", figures))]
pub struct SeriesArgs {
    #[command(flatten)]
    pub job: Job,
    /// Print the dimensions in degrees 0 to N-1 instead, one a line
    #[arg(long, value_name = "N")]
    pub terms: Option<usize>,
    /// Print the dimension of the piece of this degree instead
    #[arg(
        long,
        value_name = "D1,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    #[arg(conflicts_with = "terms", action = ArgAction::Set)]
    pub in_degree: Option<Vec<i64>>,
    /// A degree for each variable [default: 1]; for a multigrading, a semicolon ends a row
    #[arg(long, value_name = "D1,D2,...", allow_hyphen_values = true)]
    pub degrees: Option<String>,
    /// The series of the monomials x^a with W a equal to this vector, mod the orders
    #[arg(long, value_name = "C1,C2,...", allow_hyphen_values = true)]
    pub character: Option<String>,
    /// Put nested parentheses in a long series, so that SymPy reads it at any length
    #[arg(long, conflicts_with_all = ["terms", "in_degree"])]
    pub sympy: bool,
}

#[derive(Args)]
#[command(mut_arg("format", figures))]
pub struct Describe {
    #[command(flatten)]
    pub job: Job,
}

#[derive(Args)]
pub struct Merge {
    /// One result for each shard, in any order
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print counts as lines "degree count" in place of the total
    #[arg(long)]
    pub by_degree: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(group = ArgGroup::new("matrix").required(true))]
pub struct Job {
    /// A weight matrix; or JSON, Normaliz's .in or 4ti2's .mat, which may have inequalities; - is standard input
    #[arg(group = "matrix")]
    pub file: Option<PathBuf>,
    /// The order of each row, or one for all rows; 0 marks a torus row
    #[arg(long, value_name = "D1,D2,...", allow_hyphen_values = true)]
    pub orders: Option<String>,
    /// The weight matrix, one column for each variable; a semicolon ends a row. Or 1/7(1,2,4)
    #[arg(long, value_name = "MATRIX", allow_hyphen_values = true)]
    #[arg(group = "matrix")]
    pub weights: Option<String>,
    /// One variable for each nonzero element of the group
    #[arg(long, group = "matrix", requires = "orders")]
    pub all_weights: bool,
    /// The matrix has a row for each variable
    #[arg(long, conflicts_with = "all_weights")]
    pub transpose: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args, Default)]
pub struct PartArgs {
    /// Only those of degree at most D
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub max_degree: Option<u64>,
    /// Only the generators with exponents of at most E; or a bound for each variable, * for none
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    pub max_exponent: Option<String>,
    /// A degree for each variable, for --max-degree and counts by degree
    #[arg(long, value_name = "D1,D2,...", allow_hyphen_values = true)]
    pub degrees: Option<String>,
    /// Semi-invariants: the minimal x^a with W a equal to this vector, mod the orders
    #[arg(long, value_name = "C1,C2,...", allow_hyphen_values = true)]
    pub character: Option<String>,
    /// Only part I of N disjoint parts, counting from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
}

#[derive(Args)]
pub struct Common {
    /// How to print the answer
    #[arg(long, default_value = "monomials", value_parser = formats(["monomials", "matrix"]))]
    pub format: Format,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub threads: Option<usize>,
    /// The memory budget, such as 200M or 1.5G [default: a share of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size, allow_hyphen_values = true)]
    pub max_memory: Option<u64>,
}

/// `--format` for an answer that is not a list.
fn figures(format: Arg) -> Arg {
    format.default_value("text").value_parser(formats(["text"]))
}

/// The named formats and JSON. Every answer also takes "text".
fn formats<const N: usize>(names: [&'static str; N]) -> impl TypedValueParser<Value = Format> {
    let names = names.into_iter().chain(["json"]).map(PossibleValue::new);
    let text = PossibleValue::new("text").hide(true);
    PossibleValuesParser::new(names.chain([text])).map(|name| match &*name {
        "matrix" => Format::Matrix,
        "json" => Format::Json,
        _ => Format::Text,
    })
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    text.split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)))
        .filter(|(index, count)| index < count)
        .ok_or("a shard is I/N with I from 0 to N-1, such as 0/8")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match &text[number.len()..] {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err("the unit must be K, M, G or T"),
    };
    let bytes = number.trim().parse().map(|x: f64| x * 1024f64.powi(power));
    let bytes = bytes.ok().filter(|&bytes| bytes >= 1.0);
    Ok(bytes.ok_or("a size is positive, such as 200M or 1.5G")? as u64)
}

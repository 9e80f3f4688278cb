//! The subcommands and their flags.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, ValueEnum};

/// Minimal monomial generators of the invariant ring of a diagonal group action.
#[derive(Parser)]
#[command(name = "seedgrow", version, defer = true, after_help = EPILOGUE)]
pub enum Command {
    /// List the minimal generators, by degree and then by exponents
    Generators {
        #[command(flatten)]
        action: ActionArgs,
        #[command(flatten)]
        part: Part,
        /// Print each generator as it is found, in no fixed order, keeping no list
        #[arg(long)]
        stream: bool,
        #[command(flatten)]
        list: List,
    },
    /// List the seeds: a basis of the exponents of invariant monomials
    Seeds {
        #[command(flatten)]
        action: ActionArgs,
        #[command(flatten)]
        list: List,
    },
    /// Count the minimal generators
    Count {
        #[command(flatten)]
        action: ActionArgs,
        #[command(flatten)]
        part: Part,
        /// Print lines "degree count" in place of the total
        #[arg(long)]
        by_degree: bool,
        #[command(flatten)]
        figures: Figures,
    },
    /// Give the Hilbert series of the invariant ring, as a rational function in t
    Series {
        #[command(flatten)]
        action: ActionArgs,
        /// Print the dimensions in degrees 0 to N-1 instead, one a line
        #[arg(long, value_name = "N")]
        terms: Option<usize>,
        #[command(flatten)]
        figures: Figures,
    },
    /// List primary and secondary invariants of a finite action
    Hironaka {
        #[command(flatten)]
        action: ActionArgs,
        #[command(flatten)]
        list: List,
    },
    /// Join the JSON results of all the shards of `generators` or `count`
    Merge {
        /// One result for each shard, in any order
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print counts as lines "degree count" in place of the total
        #[arg(long)]
        by_degree: bool,
        #[command(flatten)]
        list: List,
    },
}

const EPILOGUE: &str = "\
Example: seedgrow generators --orders 3,3 --weights \"1 0 1; 0 1 1\"

Exit status: 0 done, 2 bad input, 3 a limit was reached, 130 interrupted.";

#[derive(Args)]
#[command(group = ArgGroup::new("matrix").required(true))]
pub struct ActionArgs {
    /// A weight matrix, or JSON with "orders" and "weights"; - is standard input
    #[arg(group = "matrix")]
    pub file: Option<PathBuf>,
    /// The order of each row, or one for all rows; 0 marks a torus row
    #[arg(long, value_name = "D1,D2,...", allow_hyphen_values = true)]
    pub orders: Option<String>,
    /// The weight matrix, one column for each variable; a semicolon ends a row
    #[arg(
        long,
        group = "matrix",
        value_name = "MATRIX",
        allow_hyphen_values = true
    )]
    pub weights: Option<String>,
    /// One variable for each nonzero element of the group
    #[arg(long, group = "matrix", requires = "orders")]
    pub all_weights: bool,
}

#[derive(Args, Default)]
pub struct Part {
    /// Only the generators of degree at most D
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub max_degree: Option<u64>,
    /// Semi-invariants: the minimal x^a with W a equal to this vector, mod the orders
    #[arg(long, value_name = "C1,C2,...", allow_hyphen_values = true)]
    pub character: Option<String>,
    /// Only part I of N disjoint parts, counting from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(u64, u64)>,
}

#[derive(Args)]
pub struct List {
    /// How to print the answer
    #[arg(long, value_enum, default_value = "monomials")]
    pub format: Format,
    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Args)]
pub struct Figures {
    /// How to print the answer
    #[arg(long, value_parser = ["text", "json"], default_value = "text")]
    format: String,
    #[command(flatten)]
    pub resources: Resources,
}

impl Figures {
    pub fn json(&self) -> bool {
        self.format == "json"
    }
}

#[derive(Args)]
pub struct Resources {
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub threads: Option<usize>,
    /// The memory budget, such as 200M or 1.5G [default: a share of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size, allow_hyphen_values = true)]
    pub max_memory: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    #[value(alias = "text")]
    Monomials,
    Matrix,
    Json,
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

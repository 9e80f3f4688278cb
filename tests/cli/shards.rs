//! Shards, their stored results, and `merge`.

use std::fs;

use crate::*;

const ACTION: &str = "--all-weights --orders 13";

fn shards(question: &str, count: usize) -> Vec<String> {
    let shard = |i| run(&format!("{question} --shard {i}/{count} --format json"));
    (0..count).map(shard).collect()
}

/// Merges files named 0.json, 1.json and so on.
fn merge(results: &[impl AsRef<[u8]>], flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut merge = command(&format!("merge {flags}"));
    for (i, result) in results.iter().enumerate() {
        fs::write(folder.path().join(format!("{i}.json")), result).unwrap();
        merge.arg(format!("{i}.json"));
    }
    merge.current_dir(&folder).output().unwrap()
}

#[test]
fn merged_shards_equal_the_whole_in_every_format() {
    let repeated = format!("count --orders 101 --weights '2 {}'", "1 ".repeat(60));
    for (question, stream) in [
        (format!("generators {ACTION}"), ""),
        (format!("generators {ACTION} --max-degree 5"), "--stream"),
        (format!("generators {EXAMPLE} --character 1,-1"), ""),
        ("generators --orders 6 --weights 'a b c; 1 2 3'".into(), ""),
        (format!("count {ACTION}"), ""),
        (repeated, ""),
    ] {
        let other = if question.starts_with("count") {
            "--by-degree"
        } else {
            "--format matrix"
        };
        for count in [1, 7] {
            let mut results = shards(&format!("{question} {stream}"), count);
            results.reverse();
            for flags in ["", other, "--format json"] {
                assert_eq!(
                    success(merge(&results, flags)),
                    run(&format!("{question} {flags}"))
                );
            }
        }
    }
}

#[test]
fn a_result_may_be_laid_out_afresh_and_gain_keys() {
    let question = format!("generators {ACTION}");
    let pretty = shards(&question, 2).into_iter().map(|result| {
        let mut result: serde_json::Value = serde_json::from_str(&result).unwrap();
        result["later"] = serde_json::json!({"key": [1]});
        format!("{result:#}")
    });
    assert_eq!(success(merge(&Vec::from_iter(pretty), "")), run(&question));
}

#[test]
fn a_wrong_shard_is_refused_by_name() {
    for verb in ["generators", "count"] {
        let question = format!("{verb} {ACTION}");
        let [zero, one, two] = &shards(&question, 3)[..] else {
            unreachable!()
        };
        failure(merge(&[zero, two], ""), 2, "shard 1/3 is missing");
        failure(merge(&[one], ""), 2, "shards 0/3, 2/3 are missing");
        let other = |line: &str| shards(line, 3).swap_remove(1);
        for (wrong, cause) in [
            (zero.clone(), "shard 0/3 is repeated: it is also in 0.json"),
            (String::new(), "the file is cut short"),
            (one[..one.len() / 2].into(), "the file is cut short"),
            (one[..one.len() - 2].into(), "the file is cut short"),
            (one.repeat(2), "cannot be read"),
            (run(&question), "cannot be read"),
            (
                zero.replace("\"index\":0", "\"index\":1"),
                "the file was altered",
            ),
            (
                one.replace("\"index\":1", "\"index\":3"),
                "there is no shard 3/3",
            ),
            (
                one.replace("\"version\":1", "\"version\":2"),
                "has version 2",
            ),
            (
                one.replace("\"split\":\"", "\"split\":\"9"),
                "another way of splitting",
            ),
            (one.replace("\"x1\"", "\"y\""), "other variable names"),
            (
                shards(&question, 2).swap_remove(1),
                "another way of splitting",
            ),
            (
                other(&format!("{verb} --all-weights --orders 11")),
                "another action",
            ),
            (
                other(&format!("{question} --max-degree 4")),
                "another --max-degree",
            ),
            (
                other(&format!("{question} --character 4")),
                "another --character",
            ),
            (
                run(&format!("seeds {ACTION} --format json")),
                "another subcommand",
            ),
        ] {
            let output = merge(&[zero, &wrong, two], "");
            assert!(
                output.stderr.starts_with(b"seedgrow: 1.json: "),
                "{output:?}"
            );
            failure(output, 2, cause);
        }
    }
}

#[test]
fn a_change_to_any_digit_of_a_result_is_noticed() {
    for verb in ["generators", "count"] {
        let result = shards(&format!("{verb} {EXAMPLE} --max-degree 4"), 1).remove(0);
        // Names and the way of splitting are checked against the other shards instead.
        let quoted = |at: usize| result[..at].ends_with(['x', '"']);
        for (at, _) in result
            .match_indices(char::is_numeric)
            .filter(|&(at, _)| !quoted(at))
        {
            let mut altered = result.clone().into_bytes();
            altered[at] ^= 1;
            failure(merge(&[altered], ""), 2, "0.json");
        }
    }
}

#[test]
fn shards_of_a_forced_walk_do_not_merge_with_the_others() {
    for (orders, walk) in [(11, "boxes"), (0, "completion")] {
        let question = format!("count --orders {orders} --weights 1,2,-3");
        let mut forced = command(&format!("{question} --shard 1/2 --format json"));
        let one = success(forced.env("SEEDGROW_WALK", walk).output().unwrap());
        let zero = shards(&question, 2).swap_remove(0);
        failure(merge(&[zero, one], ""), 2, "another way of splitting");
    }
}

#[test]
fn merging_keeps_to_the_memory_budget() {
    let results = shards("generators --orders 500 --weights '1 1 1'", 2);
    failure(merge(&results, "--max-memory 100K"), 3, "memory");
}

/// These files were written by a421f15 and by 4680388, and must never be written again.
#[test]
fn version_1_results_can_always_be_merged() {
    for folder in ["version-1", "version-1/split-2"] {
        let stored = |verb| {
            let tests = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli");
            [0, 1].map(|i| fs::read(format!("{tests}/{folder}/{verb}-{i}.json")).unwrap())
        };
        let generators = run("generators --orders 7 --all-weights --character 1 --max-degree 4");
        assert_eq!(success(merge(&stored("generators"), "")), generators);
        let ones = "1 ".repeat(30);
        let line = format!("count --orders 101 --weights '2 3 {ones}' --by-degree");
        assert_eq!(success(merge(&stored("count"), "--by-degree")), run(&line));
    }
}

/// If these parts change, raise `grow::SPLIT`, so that `merge` tells old shards from new.
#[test]
fn a_named_way_of_splitting_keeps_its_parts() {
    for (action, parts) in [
        ("--all-weights --orders 40", [613922, 482787, 771855]),
        ("--all-weights --orders 2,12", [6003, 7086, 6373]),
        (
            "--orders 360 --weights 1,7,30,44,95,128,201,333",
            [1567, 2179, 2734],
        ),
        (
            "--orders 1000003 --weights 1,7001,330044,950128",
            [530, 527, 634],
        ),
        ("--orders 0 --weights 3,5,7,11,-4,-9,-13", [53, 46, 55]),
        (
            "--orders 0,13 --weights 1,1,1,1,1;0,1,2,3,5 --character 30,0",
            [1229, 1179, 1158],
        ),
        (
            "--orders 0,0 --weights 3,5,7,-11,-4,-9,2;1,-2,3,1,-1,-2,-3",
            [188, 219, 230],
        ),
        (
            "--orders 31,31 --weights 2,2,1,2,1;2,0,1,1,2",
            [601, 766, 300],
        ),
        // Here the walks' estimates are close, so a change in their counted work shows.
        (
            "--orders 0 --weights 7,7,28,2,6,26,28;4,26,15,7,4,9,2 --character 236,95",
            [11, 4, 10],
        ),
        (
            "--orders 0 --weights 7,9,8,18,6,4,10 --character 73",
            [249, 223, 240],
        ),
        ("--orders 0 --weights 2,3,6,20,90,-62,-84", [473, 492, 756]),
    ] {
        for (i, count) in parts.into_iter().enumerate() {
            let result = json(&format!("count {action} --shard {i}/3"));
            assert_eq!(result["shard"]["split"], "5");
            assert_eq!(result["count"], count, "shard {i} of {action}");
        }
    }
}

#[test]
fn the_slurm_script_runs_several_arrays_by_offsets() {
    let folder = tempfile::tempdir().unwrap();
    let task = |offset: &str, id: usize| {
        let mut script = Command::new("sh");
        script.arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/examples/shards.sbatch"
        ));
        script.args(format!("{offset} 5 results count {ACTION}").split_whitespace());
        script.env("SEEDGROW", PROGRAM).env("SLURM_JOB_ID", "1");
        script.env("SLURM_ARRAY_TASK_ID", id.to_string());
        script.current_dir(&folder).output().unwrap()
    };
    for (offset, id) in [
        ("", 0),
        ("", 1),
        ("--offset 2", 0),
        ("--offset 2", 1),
        ("--offset=4", 0),
    ] {
        success(task(offset, id));
    }
    failure(task("--offset 4", 1), 2, "from 0 to N-1");
    failure(task("--offset x", 0), 2, "usage");
    let read = |i| fs::read(folder.path().join(format!("results/{i}.json"))).unwrap();
    let merged = merge(&[0, 1, 2, 3, 4].map(read), "");
    assert_eq!(success(merged), run(&format!("count {ACTION}")));
}

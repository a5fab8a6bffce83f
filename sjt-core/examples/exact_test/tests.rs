//! The whole program, from text to answer. A `/` in a file is a new line.

use itertools::Itertools;

use super::*;

fn run(words: &str, file: &str) -> Result<String, String> {
    let (test, flags) = words.split_once(' ').unwrap_or((words, ""));
    let arguments = ["exact_test", test, "FILE"]
        .into_iter()
        .chain(flags.split_whitespace());
    let options = Options::try_parse_from(arguments).map_err(|error| error.to_string())?;
    answer(
        file.replace('/', "\n").replace('\\', "/").as_bytes(),
        &options,
    )
}

/// Each of `parts` is between bars.
#[track_caller]
fn assert_holds(text: &str, parts: &str, file: &str) {
    for part in parts.split('|') {
        assert!(text.contains(part), "{file}: {part:?} is not in\n{text}");
    }
}

#[test]
fn it_says_what_it_read() {
    let expected = "\
arrangements 6
less 0.6666666666666666
greater 0.6666666666666666
two_sided 1
statistic 0.0, the mean of \"a\" less that of \"b\"
ties exact
columns column 2, grouped by column 1
group \"a\", size 2
group \"b\", size 2
header none
left_out line 3, \"b,\": column 2 has no value
";
    assert_eq!(run("means", "a,1/b,2/b,/a,4/b,3").unwrap(), expected);
}

#[test]
fn files_with_one_fair_reading_are_read() {
    for (words, file, parts) in [
        (
            "correlation",
            "name,x,y/A,1,2/B,2,1/C,,/D,3,5/E,4,4/F,5,7",
            "arrangements 120\n|line 4, \"C,,\"|all of \"name\"",
        ),
        (
            "means",
            ",group,value/0,a,5/1,b,6",
            "two_sided 1\n|all of column 1",
        ),
        (
            "means",
            "group,value/0,5/0,6/0,7/1,5/1,6/1,7",
            "two_sided 1\n|grouped by \"group\"",
        ),
        (
            "means",
            "1700000000000000,1700000000000002/1700000000000001,1700000000000003",
            "two_sided 0.3333333333333333\n|statistic -2.0",
        ),
        ("means", "a,b/0,2/1,3/1e30,1e30", "less 0.3\n|ties exact"),
        (
            "means",
            "a,b/0.30000000000000004,0.3/0.5,0.5",
            "less 0.8333333333333334|rounded floats",
        ),
        ("means", "a,b/1e-300,2/1,1e300", "arrangements 6\n|1e-36"),
        (
            "paired",
            "10,11/20,22/30,31/40,43/50,52/60,61",
            "arrangements 64\nless 0.015625\ngreater 1\ntwo_sided 0.03125\n",
        ),
        (
            "correlation",
            "\"\",\"x\",\"y\"/\"1\",1,6/\"2\",NA,3/\"4\",2,4/\"7\",3,2",
            "arrangements 6\n|statistic -1.0|line 3",
        ),
        (
            "correlation",
            "\"x\" \"y\"/\"1\" 1 6/\"2\" NA 3/\"4\" 2 4/\"7\" 3 2",
            "arrangements 6\n|\"x\" against \"y\"|line 3",
        ),
        (
            "means",
            "\"\",\"g\",\"v\"/\"1\",\"a\",1/\"2\",NA,2/\"3\",\"b\",NA/\"4\",\"b\",3",
            "arrangements 2\n|line 3|line 4",
        ),
        (
            "means",
            "a,b/1,2/NA,3/4,5/,6",
            "\"a\", size 2|\"b\", size 4|line 3, \"NA,3\"",
        ),
        (
            "correlation",
            ",0,1/0,5,7/1,6,9/2,8,8",
            "arrangements 6\n|header line 1",
        ),
        (
            "means",
            "id,g,v/1,a,5/2,a,6/3,b,7",
            "\"v\", grouped by \"g\"|all of \"id\"",
        ),
        (
            "paired",
            "who,x,y/A,1,2/B,2,4/Total,3,6//Source: the lab",
            "arrangements 4\n|line 4, \"Total|line 6, \"Source",
        ),
        (
            "means",
            "1;x/2;y/3;y",
            "group \"x\", size 1\ngroup \"y\", size 2",
        ),
        (
            "means --header",
            "2023,2024/1,4/2,5/3,6",
            "arrangements 20\n",
        ),
        (
            "means --columns 2024,2023",
            "2023,2024/1,4/2,5/3,6",
            "arrangements 20\nless 1\n",
        ),
        (
            "means --no-header",
            "2023,2024/1,4/2,5/3,6",
            "arrangements 70\n",
        ),
        (
            "means --group dose --value 2",
            "dose,v/0,5/0,6/1,5/1,6",
            "two_sided 1\n",
        ),
        (
            "paired --columns c,a",
            "a,b,c/1,oops,3/2,,5",
            "statistic 2.5|all of \"b\"",
        ),
        (
            "means --skip 1",
            "Trial,2026/g,v/a,1/b,2",
            "line 1, \"Trial,2026\": --skip",
        ),
        ("paired --decimal comma", "1,234;2/3;4", "statistic -0.883"),
        ("paired --decimal point", "1,234;2/3;4", "statistic 615.5"),
    ] {
        assert_holds(&run(words, file).expect(file), parts, file);
    }
}

#[test]
fn files_as_people_save_them_read_like_a_clean_one() {
    for file in [
        "1.5,-2/1234.5,4/",
        "Trial 3, 2026//x,y/1.5, -2,/,,/\"1,234.5\",4",
        "sep=;/x;y/1,5;\u{2212}2/1.234,5;4/",
        "x\ty/1,5\t-2/1 234,5\t4/",
        "# made up, 2026/  1.5   -2/1.2345e3 4/",
        "name,x,y/Ann,1.5,-2/Bo,1234.5,4/",
        ",x,y/,1.5,-2/,1234.5,4/",
        "5\" pots/\"x/(cm)\",y/1.5,-2/1234.5,4/",
        "Lengths/x,y/+1.50,-2.0/1234.5,4/Page 1 of 1",
    ] {
        let read = run("paired", file).expect(file);
        assert_holds(&read, "arrangements 4\n|statistic 617.0,", file);
    }
}

#[test]
fn a_refusal_names_the_cause_and_the_option_for_each_reading() {
    for (words, file, parts) in [
        ("means", "2023,2024/1,4/2,5/3,6", "--header|--no-header"),
        (
            "paired",
            "who,2023,2024/A,1,4/B,2,5",
            "--header|--no-header",
        ),
        (
            "means",
            "0,1/1.5,4.1/2.5,5.2/3.5,6.3",
            "--header|--no-header",
        ),
        (
            "means",
            "dose,v/0,5/0,6/0,7/1,5/1,6/1,7",
            "--columns dose,v|--group dose --value v",
        ),
        ("means", "0,a,5/1,b,6", "--columns 1,3|--group 2 --value 3"),
        (
            "means",
            "n,g,v/1,a,5/2,a,6/3,b,7/4,c,8",
            "--columns n,v|--group g --value v",
        ),
        (
            "correlation",
            "a,$(b),c/1,2,3/4,5,7",
            "--columns a,2|--columns 2,c",
        ),
        (
            "correlation",
            "x,y/1,5/2,5/3,5.0",
            "r is undefined, since \"y\" is constant",
        ),
        ("correlation", "", "no numbers"),
        ("correlation", "x,y/1,5%/2,6%", "too few|\"y\" (\"5%\")"),
        (
            "correlation",
            "x,y/#DIV\\0!,1/3,4/5,6",
            "line 2: \"#DIV/0!\"",
        ),
        (
            "correlation",
            "x,2024/1,2/3,4",
            "line 1: \"x\"|--header|--skip 1",
        ),
        (
            "means",
            "a,1/b,2/b,n.d./a,4/b,3",
            "line 3: \"n.d.\"|write NA",
        ),
        ("means", "Trial,2026/g,v/a,1/b,2", "line 2: \"v\"|--skip 1"),
        ("means", "a,b/<0.5,<0.2/7,9/4,8/3,6", "line 2: \"<0.5\""),
        ("means", "a,b/5%,6%/7,9/4,8/3,6", "line 2: \"5%\""),
        ("means", "a,b/$5,$6/7,9/4,8/3,6", "line 2: \"$5\""),
        ("means", "a,b//n.d.,low//7,9//4,8", "line 3: \"n.d.\""),
        ("means", "<0.5,<0.2/7,9/4,8", "line 1: \"<0.5\"|--header"),
        ("means", "a,n.d./b,2/a,4/b,3", "line 1: \"n.d.\""),
        ("paired", "x,y/cm,kg/1,2/3,5", "line 2: \"cm\"|--skip 1"),
        ("means", "a,b/1,2/3,4/1O", "line 4: \"1O\""),
        ("means", "a,1/b,2/c,3", "line 3: \"c\" is a third"),
        ("means", "group,v/1,5/2,6/3,7", "line 4: \"3\" is a third"),
        ("means", "\u{e9},1/e\u{301},2", "two groups"),
        (
            "paired",
            "x,y,note/1,2,\"open/3,4/5,6,\"",
            "line 2: a quote is still open on line 3",
        ),
        (
            "paired",
            "1,234;2/3;4",
            "ambiguous|--decimal point|--decimal comma",
        ),
        ("paired", "1,5;2.5/3;4", "line 1: \"2.5\""),
        ("paired", "1,2/3,1e999", "not a finite"),
        (
            "paired --columns x,z",
            "x,y/1,2",
            "no column \"z\"|\"x\", \"y\"",
        ),
        ("paired --columns x,1", "x,y/1,2", "twice"),
        ("paired --group x --value y", "x,y/1,2", "only means"),
        ("correlation", &"1,2/".repeat(21), "from 2 to 20"),
        ("paired", &"1,2/".repeat(41), "from 1 to 40"),
        ("means", &"1,2/".repeat(33), "limit is 64"),
    ] {
        assert_holds(&run(words, file).expect_err(file), parts, file);
    }
}

#[test]
fn every_line_is_used_or_named_whatever_the_file() {
    let answered = std::thread::scope(|scope| {
        let halves = [5, 6].map(|seed| scope.spawn(move || read_random_files(seed)));
        halves.map(|half| half.join().unwrap())
    });
    assert!(answered[0] + answered[1] > 200);
}

/// Returns how many had an answer.
fn read_random_files(seed: u64) -> usize {
    let mut rng = fastrand::Rng::with_seed(seed);
    let cells = [
        "1", "2.5", "7", "30", "4", "6", "a", "b", "", "NA", "\"", "# c", "sum",
    ];
    let [means, paired] = ["means", "paired"].map(|test| Options::parse_from(["", test, "FILE"]));
    let mut answered = 0;
    for _ in 0..4000 {
        let width = rng.usize(1..4);
        let lines = (0..rng.usize(..6))
            .map(|_| (0..width).map(|_| rng.choice(cells).unwrap()).join(","))
            .collect_vec();
        let file = lines.join("\n");
        let _ = answer(file.as_bytes(), &means);
        let Some(read) = answer(file.as_bytes(), &paired)
            .ok()
            .filter(|_| !file.contains('"'))
        else {
            continue;
        };
        let size = read.split("size ").nth(1).unwrap()[..1]
            .parse::<usize>()
            .unwrap();
        let accounted =
            size + read.matches("left_out line").count() + read.matches("header line").count();
        assert_eq!(
            accounted,
            lines
                .iter()
                .filter(|line| !line.trim_matches(',').is_empty())
                .count(),
            "{file}"
        );
        answered += 1;
    }
    answered
}

#[test]
fn tails_agree_with_brute_force_in_integers() {
    let tails = |seen: i128, all: Vec<i128>| {
        let share = |count: usize| count as f64 / all.len() as f64;
        let less = share(all.iter().filter(|&&value| value <= seen).count());
        let greater = share(all.iter().filter(|&&value| value >= seen).count());
        format!(
            "arrangements {}\nless {less}\ngreater {greater}\n",
            all.len()
        )
    };
    let mut rng = fastrand::Rng::with_seed(6);
    let offsets = [0, 17_000_000_000, 17 * 10_i128.pow(15)];
    for (n, offset, span) in itertools::iproduct!([2, 5, 9], offsets, [3, 900, 10_i128.pow(11)]) {
        let column = |()| {
            [0, 1]
                .into_iter()
                .chain((2..n).map(|_| rng.i128(0..span)))
                .collect_vec()
        };
        let [x, y] = [(); 2].map(column);
        let tenths = |value: &i128| format!("{}.{}", (value + offset) / 10, (value + offset) % 10);
        let file = x
            .iter()
            .zip(&y)
            .map(|(x, y)| format!("{},{}", tenths(x), tenths(y)))
            .join("/");
        let check = |test: &str, expected: String| {
            let read = run(&format!("{test} --columns 1,2 --no-header"), &file).unwrap();
            assert!(read.starts_with(&expected), "{test} of {file}: {read}");
        };
        let product = |y: Vec<&i128>| x.iter().zip(y).map(|(x, y)| x * y).sum();
        let products = y.iter().permutations(n).map(product).collect();
        check("correlation", tails(product(y.iter().collect()), products));
        let groups = x.iter().chain(&y).combinations(n);
        check(
            "means",
            tails(
                x.iter().sum(),
                groups.map(|group| group.into_iter().sum()).collect(),
            ),
        );
        let signed = |signs: usize| {
            (0..n)
                .map(|i| (x[i] - y[i]) * [1, -1][signs >> i & 1])
                .sum()
        };
        check(
            "paired",
            tails(signed(0), (0..1 << n).map(signed).collect()),
        );
    }
}

#[test]
fn labels_in_a_legacy_code_page_stay_apart() {
    let file = common::decode(&b"\xe4,1\r\xf6,2\r\n\xe4,3"[..]).unwrap();
    let read = answer(&file, &Options::parse_from(["", "means", "FILE"])).unwrap();
    assert_holds(&read, "xe4\", size 2|xf6\", size 1", "labels");
}

//! Criterion benches of each back end, on equal slices of ranks.
//!
//! `cargo bench -p sjt-core --bench kernels`

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use sjt_core::{Backend, Dynamic, Permutations, Rows, Visitor, permutations_of};

struct Observe;

impl Visitor for Observe {
    #[inline(always)]
    fn visit<R: Rows>(&mut self, rows: R) {
        rows.observe();
    }
}

fn bench(criterion: &mut Criterion, name: &str, job: impl Fn(Permutations<Dynamic>)) {
    let mut group = criterion.benchmark_group(name);
    for n in [8, 10, 12, 14, 16] {
        let all: Permutations<Dynamic> = permutations_of(n).expect("n is at most 20");
        let slice: Permutations<Dynamic> = all.range(..all.len().min(1 << 24)).expect("within n!");
        group.throughput(Throughput::Elements(slice.len()));
        for &backend in Backend::ALL {
            match slice.backend(backend) {
                Ok(slice) => {
                    group.bench_function(BenchmarkId::new(backend.to_string(), n), |b| {
                        b.iter(|| job(slice))
                    });
                }
                Err(error) => eprintln!("skipped {name} at n = {n}: {error}"),
            }
        }
    }
}

fn main() {
    let mut criterion: Criterion = Criterion::default()
        .warm_up_time(std::time::Duration::from_millis(300))
        .measurement_time(std::time::Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    bench(&mut criterion, "observe", |slice| {
        slice.visit(Observe).expect("n is at most 16");
    });
    bench(&mut criterion, "closure", |slice| {
        slice.for_each(|p| _ = black_box(p))
    });
    bench(&mut criterion, "in order", |slice| {
        slice.for_each_in_order(|p| _ = black_box(p))
    });
    criterion.final_summary();
}

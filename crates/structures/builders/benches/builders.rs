//! SA and LCP by each builder, on generated texts.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use suffixlab_esa::{Esa, Text};
use suffixlab_testkit::texts;

const LEN: usize = 500_000;

fn builders(criterion: &mut Criterion) {
    for (name, alphabet) in [("4 symbols", 4), ("100 symbols", 100)] {
        let text = Text::from_bytes(&texts::random(LEN, alphabet, 1)).unwrap();
        let mut group = criterion.benchmark_group(format!("build/{name}"));
        group.sample_size(10).throughput(Throughput::Elements(LEN as u64));
        for builder in suffixlab_builders::all() {
            let (mut esa, mut scratch) = (Esa::default(), Vec::new());
            let mut build = |esa: &mut Esa| builder.build_into(&text, esa, &mut scratch).unwrap();
            build(&mut esa);
            group.bench_function(builder.name(), |bencher| bencher.iter(|| build(&mut esa)));
            esa.verify(&text).unwrap();
        }
        group.finish();
    }
}

criterion_group!(benches, builders);
criterion_main!(benches);

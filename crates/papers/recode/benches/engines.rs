//! The same steps replayed by each engine, on generated DNA.
#![allow(missing_docs)]

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use suffixlab_recode::{Engine, Recoder, Selector, Step, Strategy, Text};
use suffixlab_testkit::texts;

const LEN: usize = 200_000;
const STEPS: usize = 50;

fn replay(recoder: &mut Recoder, steps: &[Step]) {
    for step in steps {
        recoder.replace(step).unwrap();
    }
}

fn engines(criterion: &mut Criterion) {
    let text = Text::from_bytes(&texts::random(LEN, 4, 1)).unwrap();
    for &strategy in Strategy::ALL {
        let (mut chooser, mut selector) =
            (Recoder::new(text.clone(), Engine::Auto), Selector::new(strategy, 1));
        let mut steps = Vec::new();
        for _ in 0..STEPS {
            steps.extend(selector.choose(&chooser).inspect(|step| drop(chooser.replace(step))));
        }

        let mut group = criterion.benchmark_group(format!("recode/{strategy}"));
        group.sample_size(10);
        for &engine in Engine::ALL {
            let fresh = || Recoder::new(text.clone(), engine);
            let mut checked = fresh();
            replay(&mut checked, &steps);
            checked.esa().verify(&chooser.text()).unwrap();
            group.bench_function(engine.name(), |bencher| {
                bencher.iter_batched_ref(
                    fresh,
                    |recoder| replay(recoder, &steps),
                    BatchSize::PerIteration,
                );
            });
        }
        group.finish();
    }
}

criterion_group!(benches, engines);
criterion_main!(benches);

//! Applying variants to one genome, alone and among others.

use std::rc::Rc;

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::source::Panel;
use crate::vcf::Vcf;
use crate::workloads::variants::{ApplyVariants, Changes};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "variant-speedup",
    description: "applying variants to indexed genomes against a rebuild, by number of variants",
    subject: "genomes",
    panels: |profile| match profile {
        Profile::Paper => &[Panel::One, Panel::Five, Panel::Sixteen],
        _ => &[Panel::One, Panel::Five],
    },
    applies_variants: true,
    jobs,
    ..Experiment::USUAL
};

/// The densest variants are one in this many letters.
const DENSEST: usize = 10;

/// The most variants that `pure` is given when cells are left out to save time: in a single genome,
/// and in a collection of several.
const MOST_PURE: usize = 100_000;
const MOST_PURE_AMONG_OTHERS: usize = 10_000;

/// The same for `patch`, which only merges when it is given more.
const MOST_PATCHED: usize = 1_000;

fn jobs(scope: &Scope) -> Vec<Job> {
    let (genomes, is_thinned) = (&scope.genomes, scope.thins_panel());
    let is_costly = is_thinned && genomes.count() > 1;
    let job = |changes| {
        Job::new(scope.symbols, ApplyVariants { genomes: genomes.clone(), changes })
            .shaped(Shape::UpperCase)
    };
    // In a panel the first genome changes, and in a user's file every record.
    let records = genomes.records_in(if scope.is_panel { 1 } else { genomes.count() });
    let letters: usize = genomes.records()[..records].iter().map(|record| record.len).sum();
    let densest = (letters / DENSEST).max(1);
    let random = |count| {
        let most_pure = if is_costly { MOST_PURE_AMONG_OTHERS } else { MOST_PURE };
        // In a collection, the time of `rebuild` hardly depends on the number of variants.
        job(Changes::Random { count, records })
            .without(["pure"], is_thinned && count > most_pure)
            .without(["patch"], is_thinned && count > MOST_PATCHED)
            .without(["rebuild"], is_costly && count != 1 && count != densest)
    };
    let of_file = |vcf: &Rc<Vcf>| {
        job(Changes::File(vcf.clone()))
            .without(["rebuild", "patch"], is_thinned)
            .without(["pure", "merge"], is_costly)
    };
    let stride = if is_costly { 2 } else { 1 };
    let powers = (0..).step_by(stride).map(|power| 10usize.pow(power));
    let counts = powers.take_while(|&count| 2 * count <= densest).chain([densest]);
    let has_own_variants = !scope.is_panel && !scope.vcfs.is_empty();
    let random = counts.filter(|_| !has_own_variants).map(random);
    random.chain(scope.vcfs.iter().map(of_file)).collect()
}

"""Text and genome indexes that can be updated.

`GenomeIndex` searches genomes, and takes new strains and variants. `bwa_index` and `bwa_update`
build and update the index of the aligner bwa. `suffix_array`, `FmIndex`, `Recoder` and `Grammar`
work on one text in memory.
"""

from ._native import (
    FmIndex,
    GenomeIndex,
    Grammar,
    Hits,
    Recoder,
    __version__,
    bwa_index,
    bwa_update,
    suffix_array,
)
from ._rows import (
    BwaSummary,
    Count,
    Genome,
    Hit,
    Match,
    Place,
    Record,
    Share,
    Step,
    SuffixlabWarning,
    Totals,
    Update,
)

__all__ = [
    "BwaSummary",
    "Count",
    "FmIndex",
    "Genome",
    "GenomeIndex",
    "Grammar",
    "Hit",
    "Hits",
    "Match",
    "Place",
    "Recoder",
    "Record",
    "Share",
    "Step",
    "SuffixlabWarning",
    "Totals",
    "Update",
    "__version__",
    "bwa_index",
    "bwa_update",
    "suffix_array",
]

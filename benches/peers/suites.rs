//! Which programs are compared with which.

use crate::programs::Program::{self, Dsatur, DynMatch, DynOrient, DynWmis, GraphMap, Symbreak};

pub struct Suite {
    pub name: &'static str,
    /// One of our engines, and what it is measured against.
    pub ratios: &'static [(Program, Program)],
}

/// The first is the default.
pub const SUITES: &[Suite] = &[
    Suite {
        name: "defaults",
        ratios: &[
            (Symbreak("matching"), DynMatch("neimansolomon")),
            (Symbreak("matching --batch 1"), DynMatch("neimansolomon")),
            (Symbreak("mis"), DynWmis("DegGreedy")),
            (Symbreak("mis"), Symbreak("mis-counter")),
            (Symbreak("mis"), GraphMap),
        ],
    },
    Suite {
        name: "mis",
        ratios: &[
            (Symbreak("mis"), Symbreak("mis-counter")),
            (Symbreak("mis"), Symbreak("mis-incremental")),
            (Symbreak("mis"), Symbreak("mis-aoss")),
            (Symbreak("mis"), Symbreak("mis-implicit")),
            (Symbreak("mis"), Symbreak("mis-random")),
            (Symbreak("mis"), Symbreak("clustering")),
        ],
    },
    Suite {
        name: "large",
        ratios: &[
            (Symbreak("mis-large --effort 0"), DynWmis("DynamicOneFast")),
            (Symbreak("mis-large --effort 1"), DynWmis("DynamicOneFast")),
            (Symbreak("mis-large"), DynWmis("DynamicOneFast")),
            (Symbreak("mis-large --effort 32"), DynWmis("DynamicOneFast")),
        ],
    },
    Suite {
        name: "best",
        ratios: &[
            (Symbreak("coloring-few"), Dsatur),
            (Symbreak("coloring-few"), Symbreak("coloring")),
            (Symbreak("coloring-few"), Symbreak("mis-large")),
            (Symbreak("clustering-local"), Symbreak("clustering")),
            (Symbreak("clustering-local"), Symbreak("mis-large")),
            (Symbreak("cover-small"), Symbreak("cover")),
            (Symbreak("orientation-exact"), Symbreak("orientation")),
            (Symbreak("orientation-exact"), DynOrient("IMPROVEDOPT")),
        ],
    },
    Suite {
        name: "others",
        ratios: &[
            (Symbreak("matching-maximal"), DynMatch("randomwalk")),
            (Symbreak("matching-maximal"), DynMatch("baswanaguptasen")),
            (Symbreak("mis"), Symbreak("matching-random")),
            (Symbreak("mis"), Symbreak("coloring")),
            (Symbreak("mis"), Symbreak("cover")),
            (Symbreak("mis"), Symbreak("orientation")),
        ],
    },
    Suite {
        name: "exact",
        ratios: &[(Symbreak("matching-exact"), DynMatch("dynblossom --dynblossom_maintain_opt"))],
    },
];

impl Suite {
    /// Each program that can be run, once; the first is one of ours.
    pub fn programs(&self) -> Vec<Program> {
        let mut programs: Vec<Program> = Vec::new();
        for program in self.ratios.iter().flat_map(|&(ours, theirs)| [ours, theirs]) {
            if !programs.contains(&program) && program.path().is_some() {
                programs.push(program);
            }
        }
        programs
    }
}

//! The names of the flags.

macro_rules! flags {
    ($($(#[$condition:meta])? $flag:ident $name:literal)*) => {
        /// In the order of the help.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Flag { $($(#[$condition])? $flag),* }

        impl Flag {
            pub fn name(self) -> &'static str {
                match self { $($(#[$condition])? Flag::$flag => $name),* }
            }
        }
    };
}

flags! {
    By "by"  Set "set"  Input "input"  Values "values"  Defs "defs"  All "all"  ReadBack "read-back"
    Step "step"  Take "take"  Typing "typing"  Derivation "derivation"
    Formula "formula"  FormulaFile "formula-file"  Hide "hide"  Canonical "canonical"  AsWritten "as-written"
    Reduce "reduce"  States "states"  Rules "rules"  Kind "kind"  Preorder "kind"  Relation "relation"
    Seed "seed"  Tests "tests"  Property "property"
    #[cfg(feature = "equiv")] As "as"
    #[cfg(feature = "equiv")] Full "full"
    #[cfg(feature = "equiv")] Invariant "invariant"

    Format "format"  Output "output"  Color "color"  Width "width"  Clip "clip"  Standalone "standalone"
    MaxDrawn "max-drawn"  AutStyle "aut-style"

    Fuel "fuel"  TrialFuel "fuel"  Timeout "timeout"  MaxStates "max-states"  MaxDepth "max-depth"
    MaxIntegerBits "max-integer-bits"  MaxMemory "max-memory"  MaxInput "max-input"  MaxOutput "max-output"
    MaxSteps "max-steps"
    #[cfg(feature = "equiv")] MaxNodes "max-nodes"
    #[cfg(feature = "equiv")] MaxIterations "max-iterations"
    #[cfg(feature = "equiv")] MaxWork "max-work"
    #[cfg(feature = "equiv")] MaxTrials "max-trials"
}

//! The kinds of finding, and how loud each is.

use serde::Serialize;

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $summary:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Self::$variant,)*];
            pub const NAMES: &[&str] = &[$($name,)*];

            /// One sentence on what the code means.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => $summary,)*
                }
            }

            pub fn usual_severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    RuleConflict "rule-conflict" Warning "Some input derives both an atom and its strong negation.",
    ConstraintConflict "constraint-conflict" Warning "Some input makes the body of a constraint true.",
    OddLoop "odd-loop" Warning "For some input, an atom holds only if it does not.",
    Unsatisfiable "unsatisfiable" Error "The constraints and bounds rule out every guess.",
    BrokenClaim "broken-claim" Warning "A `%@ never` or `%@ sometimes` is false.",
    DataConflict "data-conflict" Error "A fact takes part in violating a constraint that says how to repair the data.",
    BadRepair "bad-repair" Error "An action of `%@ repair` cannot mend its constraint.",
    Overridden "overridden" Hint "For some input, a rule of a higher layer overrides this one.",
    LayerError "layer-error" Error "An overridden file is missing, or layers override each other in a circle.",
    SyntaxError "syntax-error" Error "clingo cannot read the statement.",
    UnsafeVariable "unsafe-variable" Error "Nothing gives a variable its values.",
    UndefinedPredicate "undefined-predicate" Warning "A predicate is not defined, and looks like a misspelling of one that is.",
    IncludeError "include-error" Error "An included file cannot be read.",
    RepeatedInclude "repeated-include" Information "A file is included twice, or includes itself.",
    ConstError "const-error" Error "A constant is defined twice, or in a circle.",
    FileEncoding "file-encoding" Error "The file is saved in a way that clingo refuses.",
    BadAnnotation "bad-annotation" Warning "A `%@` comment is malformed or misplaced.",
    Parameter "parameter" Information "A constant is used as a number and has no value.",
    SingletonVariable "singleton-variable" Warning "A variable is used only once, and looks like a misspelling of another.",
    JoinedStatements "joined-statements" Hint "A missing full stop may have joined a constraint to the statement above.",
    NeverApplies "never-applies" Hint "The body of a rule cannot hold.",
    CollapsedTuple "collapsed-tuple" Warning "Two items give one tuple, so a sum or an objective counts them once.",
    GlobalVariable "global-variable" Warning "A variable between braces has its value from outside them.",
    BadWeight "bad-weight" Warning "A weight, priority or modifier is of the wrong kind, so clingo drops its tuple or `#heuristic`.",
    UndefinedOperation "undefined-operation" Warning "Arithmetic is undefined for a value that occurs.",
    KindMismatch "kind-mismatch" Warning "Values of different kinds are matched or compared.",
    LowercaseVariable "lowercase-variable" Warning "A constant stands where a variable is meant.",
    IntegerOverflow "integer-overflow" Warning "A number is too large for clingo, which makes another of it.",
    NegatedInterval "negated-interval" Warning "`not` or `!=` over an interval or pool holds if just one value fails.",
    NeverFires "never-fires" Warning "A constraint joins things of different kinds, so it rules nothing out.",
    ForbidsEveryGuess "forbids-every-guess" Warning "A constraint forbids each atom of a guess by itself.",
    EndlessGrounding "endless-grounding" Warning "Recursion builds ever larger terms, and nothing bounds it.",
    LargeGrounding "large-grounding" Warning "A rule is too large to ground.",
    IdleShow "idle-show" Warning "A `#show` does not show or hide what it seems to.",
    IdleDeclaration "idle-declaration" Warning "A declaration has another arity than the predicate that is used.",
    AccidentalDisjunction "accidental-disjunction" Warning "A comma or `: -` makes a head mean something else.",
    NoPlan "no-plan" Information "No step of a multi-shot program reaches its goal, as far as steps were tried.",
    RedefinedAtom "redefined-atom" Warning "Two steps define one atom, which clingo refuses.",
    ReadTooEarly "read-too-early" Warning "A rule reads an atom that only a later step defines.",
    StrayFact "stray-fact" Warning "A fact is in a `#program` part, because `#program base.` is missing above it.",
    IdlePart "idle-part" Warning "A `#program` part is misspelt, and so is never grounded.",
    UnusedAllow "unused-allow" Hint "An `%@ allow` has nothing to suppress.",
    Limit "limit" Warning "The text is past one of aspguard's limits, and is not analysed.",
}

impl Code {
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// Whether clingo refuses a program with this finding, so that no annotation can allow it.
    pub fn is_refusal(self) -> bool {
        matches!(
            self,
            Self::SyntaxError | Self::UnsafeVariable | Self::IncludeError | Self::ConstError | Self::FileEncoding
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

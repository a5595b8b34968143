//! Enums whose variants have a name and a summary.

/// Defines an enum of choices. The first is the default, and each summary is its documentation too.
macro_rules! choices {
    ($(#[$doc:meta])* $type:ident {
        $first:ident $first_name:literal $first_summary:literal,
        $($variant:ident $name:literal $summary:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            #[doc = $first_summary]
            #[default]
            $first,
            $(#[doc = $summary] $variant,)*
        }

        impl $type {
            /// Every choice, the default first.
            pub const ALL: &[Self] = &[Self::$first, $(Self::$variant),*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    Self::$first => $first_name,
                    $(Self::$variant => $name,)*
                }
            }

            /// A description in one line.
            pub fn summary(self) -> &'static str {
                match self {
                    Self::$first => $first_summary,
                    $(Self::$variant => $summary,)*
                }
            }
        }
    };
}
pub(crate) use choices;

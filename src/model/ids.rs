//! Typed indices.

use std::ops::{Index, IndexMut};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
        pub struct $name(pub u32);

        impl $name {
            /// The number, as an index into a slice.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        id!(@index $name, [T]);
        id!(@index $name, Vec<T>);
    };
    (@index $name:ident, $container:ty) => {
        impl<T> Index<$name> for $container {
            type Output = T;
            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

id!(
    /// A state.
    StateId
);
id!(
    /// One action of one state.
    ChoiceId
);
id!(
    /// An uncertainty set, which many choices may share.
    SetId
);
id!(
    /// An action name, which many choices may share.
    ActionId
);

impl StateId {
    /// `contains`, which a build that is optimised for size would call for each short list.
    #[inline(always)]
    pub(crate) fn is_among(self, mut states: &[StateId]) -> bool {
        while let [first, rest @ ..] = states {
            if *first == self {
                return true;
            }
            states = rest;
        }
        false
    }
}

//! The macros that declare types. One that borrows names its lifetime `'a`.

/// Declares a SEQUENCE.
///
/// A field is `[tag] name "ASN.1 name": Type where min..=max,`. The tag may be left out, and so may the bounds, which
/// are those of an integer's value or a list's length. An optional field is an `Option` or a [`Flag`](crate::Flag);
/// `Option<&'a T>` keeps a large one in the arena. `...` lets unknown fields be skipped. `struct Name [3]` tags the
/// type itself.
#[macro_export]
macro_rules! sequence {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident $(<$life:lifetime>)? $([$own:literal])? { $($body:tt)* }
    )+) => {$(
        $crate::sequence!(@marker { $(#[$meta])* $name $(<$life>)? [$($own)?] } $($body)*);
    )+};

    (@marker $head:tt
        $($(#[$doc:meta])* $([$tag:literal])? $field:ident $label:literal: $type:ty $(where $min:literal..=$max:literal)?,)*
        ... $($extensions:tt)*
    ) => {
        $crate::sequence!(@fields $head true
            $($(#[$doc])* $([$tag])? $field $label: $type $(where $min..=$max)?,)* $($extensions)*);
    };
    (@marker $head:tt $($fields:tt)*) => {
        $crate::sequence!(@fields $head false $($fields)*);
    };

    (@fields { $(#[$meta:meta])* $name:ident $(<$life:lifetime>)? [$($own:literal)?] } $extensible:literal
        $($(#[$doc:meta])* $([$tag:literal])? $field:ident $label:literal: $type:ty $(where $min:literal..=$max:literal)?,)+
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name $(<$life>)? { $($(#[$doc])* pub $field: $type,)+ }

        impl<'a> $crate::support::Sequence<'a> for $name $(<$life>)? {
            const TAGS: &'static [Option<$crate::Tag>] = &[$($crate::declared!(@tag $($tag)?)),+];
            const EXTENSIBLE: bool = $extensible;

            // Neither this nor `write` is marked inline: each crate would have a copy, and the processor's cache both.
            fn read_from(
                &mut self,
                reader: $crate::Reader<'a>,
                behind: u32,
                name: &'static str,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                let required = const { $crate::support::last_required(&[$(<$type as $crate::support::Member>::OPTIONAL),+]) };
                let (mut members, mut position) = ($crate::support::Members::new(reader, behind), 0);
                $({
                    position += 1;
                    let field = &const { $crate::Field::named($label) $(.within($min, $max))? };
                    let read = members.offer(&mut self.$field, position, $crate::declared!(@tag $($tag)?), field, decoder)?;
                    if read && position >= required && members.are_read() {
                        return Ok(());
                    }
                })+
                members.finish(self, name, decoder)
            }

            fn has_field(tag: $crate::Tag, behind: u32) -> bool {
                let fits = [$($crate::support::matches::<<$type as $crate::support::Member>::Value>($crate::declared!(@tag $($tag)?), tag)),+];
                fits.iter().skip(behind as usize).any(|&fits| fits)
            }
        }

        impl<'a> $crate::Value<'a> for $name $(<$life>)? {
            const TAG: $crate::Tag = match $crate::declared!(@tag $($own)?) {
                Some(tag) => tag,
                None => $crate::Tag::SEQUENCE,
            };
            const EMPTY: Self = Self { $($field: $crate::support::Member::ABSENT,)+ };
            const NAME: &'static str = stringify!($name);

            #[inline(always)]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $crate::support::Sequence::read_from(self, element.children(field.name)?, 0, field.name, decoder)
            }

            fn write(&self, tag: $crate::Tag, out: &mut Vec<u8>) {
                let element = $crate::write::open(out, tag);
                $(if let Some(value) = $crate::support::Member::present(&self.$field) {
                    $crate::support::write(value, $crate::declared!(@tag $($tag)?), out);
                })+
                element.close(out);
            }

            fn tree(&self) -> $crate::support::Tree {
                $crate::support::Tree::fields()
                    $(.with_some($label, $crate::support::Member::present(&self.$field).map($crate::Value::tree)))+
            }
        }

        impl<'a> $crate::Value<'a> for &'a $name $(<$life>)? {
            const TAG: $crate::Tag = <$name as $crate::Value>::TAG;
            const EMPTY: Self = &<$name as $crate::Value>::EMPTY;
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $crate::support::read_apart(element, field, decoder).map(|value| *self = value)
            }

            #[inline]
            fn write(&self, tag: $crate::Tag, out: &mut Vec<u8>) {
                $crate::Value::write(*self, tag, out);
            }

            fn tree(&self) -> $crate::support::Tree {
                $crate::Value::tree(*self)
            }
        }

        $crate::declared!($name $(<$life>)?);
    };
}

/// Declares a CHOICE. An alternative is written like a field of a [`sequence!`]. The first is the default.
#[macro_export]
macro_rules! choice {
    ($(
        $(#[$meta:meta])*
        pub enum $name:ident $(<$life:lifetime>)? {$(
            $(#[$doc:meta])* $([$tag:literal])? $variant:ident $label:literal: $type:ty $(where $min:literal..=$max:literal)?,
        )+}
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name $(<$life>)? { $($(#[$doc])* $variant($type),)+ }

        impl<'a> $crate::Value<'a> for $name $(<$life>)? {
            const TAG: $crate::Tag = $crate::Tag::END;
            const EMPTY: Self = [$(Self::$variant($crate::Value::EMPTY)),+][0];
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn has_tag(tag: $crate::Tag) -> bool {
                $($crate::support::matches::<$type>($crate::declared!(@tag $($tag)?), tag))||+
            }

            #[inline]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $(if $crate::support::matches::<$type>($crate::declared!(@tag $($tag)?), element.tag()) {
                    let field = &const { $crate::Field::named($label) $(.within($min, $max))? };
                    let mut value = $crate::Value::EMPTY;
                    $crate::support::read(&mut value, $crate::declared!(@tag $($tag)?), element, field, decoder)?;
                    *self = Self::$variant(value);
                    return Ok(());
                })+
                Err($crate::support::Malformed::at(element.content, field.name, "is none of its alternatives"))
            }

            #[inline]
            fn write(&self, _: $crate::Tag, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant(value) => $crate::support::write(value, $crate::declared!(@tag $($tag)?), out),)+
                }
            }

            fn tree(&self) -> $crate::support::Tree {
                match self {
                    $(Self::$variant(value) => $crate::support::Tree::fields().with($label, $crate::Value::tree(value)),)+
                }
            }
        }

        $crate::declared!($name $(<$life>)?);
    )+};
}

/// Declares a SEQUENCE OF that stands alone, with no field to give its bounds.
#[macro_export]
macro_rules! list {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident<$life:lifetime>($item:ty) where $min:literal..=$max:literal;
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name<$life>(pub &$life [$item]);

        impl<'a> $crate::Value<'a> for $name<$life> {
            const TAG: $crate::Tag = $crate::Tag::SEQUENCE;
            const EMPTY: Self = Self(&[]);
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $crate::Value::read(&mut self.0, element, &field.within($min, $max), decoder)
            }

            #[inline]
            fn write(&self, tag: $crate::Tag, out: &mut Vec<u8>) {
                $crate::Value::write(&self.0, tag, out);
            }

            fn tree(&self) -> $crate::support::Tree {
                $crate::Value::tree(&self.0)
            }
        }

        $crate::declared!($name<$life>);
    )+};
}

/// Declares an ENUMERATED, as a number with named constants, so that a value from a later release is kept. The
/// number is an `i32` unless a type follows the name.
#[macro_export]
macro_rules! enumerated {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident $(($number:ty))? { $($(#[$doc:meta])* $constant:ident $label:literal = $value:literal,)+ }
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name(pub $crate::declared!(@number $($number)?));

        impl $name {
            $($(#[$doc])* pub const $constant: Self = Self($value);)+

            /// The name in the ASN.1, if the value has one.
            pub const fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($value => Some($label),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.name() {
                    Some(name) => f.write_str(name),
                    None => write!(f, "{}", self.0),
                }
            }
        }

        impl<'a> $crate::Value<'a> for $name {
            const TAG: $crate::Tag = $crate::Tag::ENUMERATED;
            const EMPTY: Self = Self([$($value),+][0]);
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                decoder: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $crate::Value::read(&mut self.0, element, field, decoder)
            }

            #[inline]
            fn write(&self, tag: $crate::Tag, out: &mut Vec<u8>) {
                $crate::write::integer(out, tag, self.0.into());
            }

            fn tree(&self) -> $crate::support::Tree {
                self.name().map_or($crate::support::Tree::Integer(self.0.into()), $crate::support::Tree::text)
            }
        }

        $crate::declared!($name);
    )+};
}

/// Declares a BIT STRING with named bits, as a set in which bit `n` is `1 << n`. `where` gives its least size.
#[macro_export]
macro_rules! bits {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident where $min:literal.. { $($(#[$doc:meta])* $constant:ident $label:literal = $bit:literal,)+ }
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name(pub u64);

        impl $name {
            $($(#[$doc])* pub const $constant: Self = Self(1 << $bit);)+

            /// Whether every one of `bits` is set.
            #[inline]
            pub const fn contains(self, bits: Self) -> bool {
                self.0 & bits.0 == bits.0
            }

            /// These, with `bits` added if `condition` holds.
            #[inline]
            #[must_use]
            pub const fn with(self, bits: Self, condition: bool) -> Self {
                if condition { Self(self.0 | bits.0) } else { self }
            }
        }

        impl std::ops::BitOr for $name {
            type Output = Self;

            #[inline]
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl<'a> $crate::Value<'a> for $name {
            const TAG: $crate::Tag = $crate::Tag::BIT_STRING;
            const EMPTY: Self = Self(0);
            const NAME: &'static str = stringify!($name);

            #[inline]
            fn read(
                &mut self,
                element: $crate::Element<'a>,
                field: &$crate::Field,
                _: &mut $crate::Decoder<'a>,
            ) -> $crate::support::Checked {
                $crate::support::read_bits(element, field).map(|bits| self.0 = bits)
            }

            #[inline]
            fn write(&self, tag: $crate::Tag, out: &mut Vec<u8>) {
                $crate::support::write_bits(self.0, $min, tag, out);
            }

            fn tree(&self) -> $crate::support::Tree {
                $crate::support::bits_tree(self.0, &[$(($bit, $label)),+])
            }
        }

        $crate::declared!($name);
    )+};
}

/// What all declarations share.
#[doc(hidden)]
#[macro_export]
macro_rules! declared {
    (@tag) => { None::<$crate::Tag> };
    (@tag $number:literal) => { Some(const { $crate::support::declared_tag($number) }) };
    (@number) => { i32 };
    (@number $type:ty) => { $type };

    ($name:ident $(<$life:lifetime>)?) => {
        impl $(<$life>)? Default for $name $(<$life>)? {
            #[inline]
            fn default() -> Self {
                $crate::Value::EMPTY
            }
        }

        impl $(<$life>)? $crate::support::Describe for $name $(<$life>)? {
            fn describe(&self) -> $crate::support::Tree {
                $crate::Value::tree(self)
            }
        }
    };
}

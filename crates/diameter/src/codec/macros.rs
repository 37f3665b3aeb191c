//! The macros that declare AVPs, groups, commands, enumerations and flags.

/// Declares AVPs, a line each: the name, the code, the vendor, `M` or `-` for the M bit, and the type.
///
/// It gives a constant for each, and the module's `DEFINITIONS` for the dictionary.
macro_rules! avps {
    (@mandatory M) => { true };
    (@mandatory -) => { false };
    ($($avp:ident = $name:literal, $code:literal, $vendor:ident, $m:tt, $type:ty;)+) => {
        $(
            #[doc = concat!($name, " (", $code, ").")]
            pub const $avp: $crate::Avp<$type> =
                $crate::Avp::new($crate::AvpId::new($code, $crate::VendorId::$vendor), avps!(@mandatory $m));
        )+

        pub(super) const DEFINITIONS: &[$crate::Definition] = &[$($avp.named($name),)+];
    };
}

/// What a member of a group does at each step, by how often it may stand.
macro_rules! member {
    (type required $type:ty) => { $type };
    (type expected $type:ty) => { $type };
    (type optional $type:ty) => { Option<$type> };
    (type repeated $type:ty) => { &'a [$type] };

    (empty optional) => { None };
    (empty repeated) => { &[] };
    (empty $always:ident) => { $crate::Value::EMPTY };

    (start repeated $reader:ident) => { $reader.arena.list(0) };
    (start $once:ident $reader:ident) => { None };

    (read repeated $reader:ident $slot:ident $avp:ident) => { $slot.push($reader.another($slot.len(), $avp)?) };
    (read $once:ident $reader:ident $slot:ident $avp:ident) => { $reader.once(&mut $slot, $avp)? };

    (end required $slot:ident $id:expr, $data:ident) => { $slot.ok_or_else(|| $crate::DecodeError::missing($id, $data))? };
    (end expected $slot:ident $id:expr, $data:ident) => { $slot.unwrap_or($crate::Value::EMPTY) };
    (end optional $slot:ident $id:expr, $data:ident) => { $slot };
    (end repeated $slot:ident $id:expr, $data:ident) => { $slot.into_bump_slice() };

    (write optional $field:expr, $avp:expr, $out:ident) => {
        if let Some(value) = &$field { $crate::Value::write(value, $avp, $out) }
    };
    (write repeated $field:expr, $avp:expr, $out:ident) => {
        for value in $field { $crate::Value::write(value, $avp, $out) }
    };
    (write $always:ident $field:expr, $avp:expr, $out:ident) => { $crate::Value::write(&$field, $avp, $out) };
}

/// Declares grouped AVPs, a line per member: how often it stands, its field and type, and its AVP.
///
/// `required` gives a `T`, `optional` an `Option<T>` and `repeated` a `&'a [T]`. `expected` is for a member that the
/// specification requires and some peers leave out: a `T`, which is then empty. The lifetime must be named `'a`.
macro_rules! group {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident $(<$a:lifetime>)? { $($(#[$doc:meta])* $often:ident $field:ident: $type:ty = $avp:ident,)* }
    )+) => {$(
        $crate::codec::group! { @members $(#[$meta])* $name [$($a)?] { $($(#[$doc])* $often $field: $type = $avp,)* } }

        impl<'a> $crate::Value<'a> for $name $(<$a>)? {
            const EMPTY: Self = Self::EMPTY;
            const FORMAT: $crate::Format = $crate::Format::Grouped;

            #[inline(always)]
            fn read(avp: $crate::RawAvp<'a>, reader: $crate::Reader<'a>) -> Result<Self, $crate::DecodeError<'a>> {
                reader.group(avp.data)
            }

            #[inline]
            fn write(&self, avp: $crate::Avp<Self>, out: &mut Vec<u8>) {
                avp.write_group(out, |out| $crate::Group::write_members(self, out));
            }
        }

        /// A large group is kept in the arena, so that what holds it stays small.
        impl<'a> $crate::Value<'a> for &'a $name $(<$a>)? {
            const EMPTY: Self = &$name::EMPTY;
            const FORMAT: $crate::Format = $crate::Format::Grouped;

            #[inline(always)]
            fn read(avp: $crate::RawAvp<'a>, reader: $crate::Reader<'a>) -> Result<Self, $crate::DecodeError<'a>> {
                reader.group_apart(avp.data)
            }

            #[inline]
            fn write(&self, avp: $crate::Avp<Self>, out: &mut Vec<u8>) {
                $crate::Value::write(*self, avp.cast(), out);
            }
        }
    )+};
    (@members $(#[$meta:meta])* $name:ident [$($a:lifetime)?] { $($(#[$doc:meta])* $often:ident $field:ident: $type:ty = $avp:ident,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name $(<$a>)? { $($(#[$doc])* pub $field: $crate::codec::member!(type $often $type),)* }

        impl $(<$a>)? $name $(<$a>)? {
            /// No optional member, and the required ones zero or empty.
            pub const EMPTY: Self = Self { $($field: $crate::codec::member!(empty $often),)* };
        }

        impl $(<$a>)? Default for $name $(<$a>)? {
            #[inline]
            fn default() -> Self {
                Self::EMPTY
            }
        }

        #[allow(unused_variables, reason = "a body may have no member")]
        impl<'a> $crate::Group<'a> for $name $(<$a>)? {
            #[inline]
            fn read_members(
                data: &'a [u8],
                reader: $crate::Reader<'a>,
                mut other: impl FnMut($crate::RawAvp<'a>) -> Result<(), $crate::DecodeError<'a>>,
            ) -> Result<Self, $crate::DecodeError<'a>> {
                $(let mut $field = $crate::codec::member!(start $often reader);)*
                for avp in $crate::Avps::new(data) {
                    let avp = avp?;
                    match avp.id {
                        $(id if id == $crate::avp::$avp.id => $crate::codec::member!(read $often reader $field avp),)*
                        _ => other(avp)?,
                    }
                }
                Ok(Self { $($field: $crate::codec::member!(end $often $field $crate::avp::$avp.id, data),)* })
            }

            fn write_members(&self, out: &mut Vec<u8>) {
                $($crate::codec::member!(write $often self.$field, $crate::avp::$avp, out);)*
            }
        }
    };
}

/// Declares the bodies of commands: `request` or `answer`, the command code, the application, and members as in `group!`.
macro_rules! command {
    (@is request) => { true };
    (@is answer) => { false };
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident $(<$a:lifetime>)?: $kind:ident $code:ident in $application:ident { $($members:tt)* }
    )+) => {$(
        $crate::codec::group! { @members $(#[$meta])* $name [$($a)?] { $($members)* } }

        impl $(<$a>)? $crate::Command for $name $(<$a>)? {
            const CODE: $crate::CommandCode = $crate::CommandCode::$code;
            const APPLICATION: $crate::ApplicationId = $crate::ApplicationId::$application;
            const IS_REQUEST: bool = $crate::codec::command!(@is $kind);
        }
    )+};
}

/// Declares numbers that have names. A value without a name is kept as it came.
macro_rules! enumerated {
    ($($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* $value:ident = $number:literal,)+ })+) => {$(
        $crate::codec::enumerated! { @number $(#[$meta])* $name }

        impl $name {
            $($(#[$doc])* pub const $value: Self = Self($number);)+

            pub const fn name(self) -> Option<&'static str> {
                match self {
                    $(Self::$value => Some(stringify!($value)),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{} ({})", self.name().unwrap_or("unknown"), self.0)
            }
        }
    )+};
    (@number $(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $name(pub u32);

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }

        impl<'a> $crate::Value<'a> for $name {
            const EMPTY: Self = Self(0);
            const FORMAT: $crate::Format = $crate::Format::Simple(|data| {
                let octets = data.try_into().map_err(|_| $crate::Cause::InvalidLength)?;
                Ok(wire::Tree::text(Self(u32::from_be_bytes(octets))))
            });
            const MIN_LEN: usize = 4;

            #[inline(always)]
            fn read(avp: $crate::RawAvp<'a>, reader: $crate::Reader<'a>) -> Result<Self, $crate::DecodeError<'a>> {
                <u32 as $crate::Value>::read(avp, reader).map(Self)
            }

            #[inline(always)]
            fn write(&self, avp: $crate::Avp<Self>, out: &mut Vec<u8>) {
                avp.cast().write(self.0, out);
            }
        }
    };
}

/// Declares bit masks by the number of each bit; 0 is the least significant. A bit without a name is kept.
macro_rules! flags {
    ($($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* $flag:ident = $bit:literal,)+ })+) => {$(
        $crate::codec::enumerated! { @number $(#[$meta])* $name }

        impl $name {
            pub const EMPTY: Self = Self(0);
            $($(#[$doc])* pub const $flag: Self = Self(1 << $bit);)+

            /// Whether all of `flags` are set.
            #[inline]
            pub const fn contains(self, flags: Self) -> bool {
                self.0 & flags.0 == flags.0
            }

            /// Whether any of `flags` is set.
            #[inline]
            pub const fn intersects(self, flags: Self) -> bool {
                self.0 & flags.0 != 0
            }

            /// These flags, with `flags` set or cleared.
            #[inline]
            #[must_use]
            pub const fn with(self, flags: Self, set: bool) -> Self {
                Self(if set { self.0 | flags.0 } else { self.0 & !flags.0 })
            }

            /// `None` if no flag is set, for an AVP that is then left out.
            #[inline]
            pub const fn non_empty(self) -> Option<Self> {
                if self.0 == 0 { None } else { Some(self) }
            }
        }

        impl std::ops::BitOr for $name {
            type Output = Self;

            #[inline]
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{:#x}", self.0)?;
                [$((Self::$flag, stringify!($flag))),+]
                    .iter()
                    .filter(|(flag, _)| self.contains(*flag))
                    .try_for_each(|(_, name)| write!(f, " {name}"))
            }
        }
    )+};
}

pub(crate) use {avps, command, enumerated, flags, group, member};

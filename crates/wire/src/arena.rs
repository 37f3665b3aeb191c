use bumpalo::Bump;
use bumpalo::collections::Vec;

/// Memory for the lists and converted strings of the message in hand.
///
/// A worker has one, and resets it between messages. It keeps its largest block, so steady traffic allocates nothing.
#[derive(Debug, Default)]
pub struct Arena(Bump);

impl Arena {
    /// The most items that room is taken for before they have come.
    const GUESS: usize = 8;

    pub fn new() -> Self {
        Self::default()
    }

    /// Frees everything at once.
    #[inline]
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// Moves a value in.
    #[inline]
    pub fn put<T: Copy>(&self, value: T) -> &mut T {
        self.0.alloc(value)
    }

    /// A copy of `items`.
    #[inline]
    pub fn copy<T: Copy>(&self, items: &[T]) -> &[T] {
        self.copy_to_change(items)
    }

    #[inline]
    pub fn copy_to_change<T: Copy>(&self, items: &[T]) -> &mut [T] {
        self.0.alloc_slice_copy(items)
    }

    /// A copy of `text`.
    #[inline]
    pub fn text(&self, text: &str) -> &str {
        self.0.alloc_str(text)
    }

    /// `len` copies of `value`, to be overwritten.
    #[inline]
    pub fn filled<T: Copy>(&self, len: usize, value: T) -> &mut [T] {
        self.0.alloc_slice_fill_copy(len, value)
    }

    /// A growing list; `into_bump_slice` finishes it.
    #[inline]
    pub fn list<T: Copy>(&self, capacity: usize) -> Vec<'_, T> {
        Vec::with_capacity_in(capacity, &self.0)
    }

    /// Room is taken at once for as many as the iterator may have, if it can tell.
    #[inline]
    pub fn collect<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &[T] {
        let items = items.into_iter();
        let mut list = self.list(match items.size_hint() {
            (_, Some(0)) => return &[],
            (least, most) => most.unwrap_or_default().min(Self::GUESS).max(least),
        });
        items.for_each(|item| list.push(item));
        list.into_bump_slice()
    }

    /// Collects up to the first error.
    #[inline]
    pub fn try_collect<T: Copy, E>(&self, items: impl IntoIterator<Item = Result<T, E>>) -> Result<&[T], E> {
        let items = items.into_iter();
        let mut list = self.list(items.size_hint().1.unwrap_or_default().min(Self::GUESS));
        for item in items {
            list.push(item?);
        }
        Ok(list.into_bump_slice())
    }
}

//! Reads the tables of a TOML file key by key, over the defaults of the layer that each belongs to.
//!
//! Reading does not stop at a mistake: it is noted with its line, and the default stands in.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::{Range, RangeBounds};
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::mistake::{Mistake, Mistakes, advice, shortened};
use super::values::{Value, within};
use super::{text, variables};

pub struct Document<'a> {
    path: &'a Path,
    text: &'a str,
    root: DeTable<'a>,
    unknown_keys: RefCell<Vec<Mistake>>,
    mistakes: RefCell<Vec<Mistake>>,
}

impl<'a> Document<'a> {
    pub fn text_of(path: &Path) -> Result<(String, Option<Mistake>), Mistake> {
        text::read(path).map_err(|why| Mistake::new(path, None, format!("cannot read it: {why}")))
    }

    pub fn parse(path: &'a Path, text: &'a str) -> Result<Self, Mistake> {
        let root = DeTable::parse(text).map_err(|error| {
            let line = error.span().map(|span| line_at(text, span.start));
            let written = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default().trim();
            let cause = match written.chars().find(|&c| !c.is_ascii() && (c.is_whitespace() || "‘’“”".contains(c)))
            {
                Some(c) => format!("{}. Retype {c:?}, which only looks like a plain space or quote", error.message()),
                None => error.message().into(),
            };
            Mistake::new(path, line, format!("`{}` is not TOML: {cause}", shortened(written)))
        })?;
        Ok(Self { path, text, root: root.into_inner(), unknown_keys: RefCell::default(), mistakes: RefCell::default() })
    }

    pub fn root(&self) -> Section<'_> {
        Section { document: self, name: String::new(), start: None, table: Some(&self.root), known: Vec::new() }
    }

    /// Unknown keys are told alone, since a misspelt key is the likely cause of whatever else is wrong.
    pub fn finish(self) -> Result<(), Mistakes> {
        [self.unknown_keys, self.mistakes].into_iter().try_for_each(|found| {
            let mut found = found.into_inner();
            found.sort_by_key(|mistake| mistake.line);
            Mistakes::unless_empty(found)
        })
    }

    fn note(&self, list: &RefCell<Vec<Mistake>>, offset: Option<usize>, cause: impl Display) {
        let mut list = list.borrow_mut();
        if list.len() < Mistakes::MAX {
            list.push(Mistake::new(self.path, offset.map(|offset| line_at(self.text, offset)), cause));
        }
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&octet| octet == b'\n').count() + 1
}

/// A table, which may be absent. When it is dropped, each key that nobody asked for is a mistake.
#[expect(missing_debug_implementations, reason = "it would show the whole file")]
pub struct Section<'a> {
    document: &'a Document<'a>,
    /// With those of the tables around it: `diameter.peer`.
    name: String,
    start: Option<usize>,
    table: Option<&'a DeTable<'a>>,
    known: Vec<&'static str>,
}

impl<'a> Section<'a> {
    pub fn is_present(&self) -> bool {
        self.table.is_some()
    }

    pub fn has(&self, key: &str) -> bool {
        self.peek(key).is_some()
    }

    pub fn section(&mut self, key: &'static str) -> Self {
        let value = self.ask(key);
        let section = self.child(key, value);
        if value.is_some() && !section.is_present() {
            self.mistake(key, format!("{key} is one table. Write it as [{}]", section.name));
        }
        section
    }

    /// Each `[[key]]`.
    pub fn sections(&mut self, key: &'static str) -> Vec<Self> {
        match self.ask(key).map(Spanned::get_ref) {
            None => Vec::new(),
            Some(DeValue::Array(all)) if all.iter().all(|one| one.get_ref().is_table()) => {
                all.iter().map(|one| self.child(key, Some(one))).collect()
            }
            Some(_) => {
                self.mistake(key, format!("there may be several of {key}. Write each as [[{}]]", self.path_of(key)));
                Vec::new()
            }
        }
    }

    pub fn get<T: Value>(&mut self, key: &'static str) -> Option<T> {
        self.get_with(key, T::read)
    }

    pub fn get_with<T>(&mut self, key: &'static str, read: impl Fn(&DeValue<'_>) -> Result<T, String>) -> Option<T> {
        let value = self.ask(key)?;
        self.convert(key, value, read)
    }

    /// Replaces a default, if the key is there.
    pub fn set<T: Value>(&mut self, key: &'static str, setting: &mut T) {
        self.set_with(key, setting, T::read);
    }

    pub fn set_with<T>(
        &mut self,
        key: &'static str,
        setting: &mut T,
        read: impl Fn(&DeValue<'_>) -> Result<T, String>,
    ) {
        if let Some(value) = self.get_with(key, read) {
            *setting = value;
        }
    }

    pub fn set_within<T>(&mut self, key: &'static str, setting: &mut T, range: impl RangeBounds<T>)
    where
        T: Value + PartialOrd + Display,
    {
        self.set_with(key, setting, |value| within(T::read(value)?, &range));
    }

    pub fn require<T: Value>(&mut self, key: &'static str, example: &str) -> Option<T> {
        self.require_with(key, example, T::read)
    }

    pub fn require_with<T>(
        &mut self,
        key: &'static str,
        example: &str,
        read: impl Fn(&DeValue<'_>) -> Result<T, String>,
    ) -> Option<T> {
        if !self.has(key) {
            self.mistake(key, format!("[{}] has no {key}. Add a line such as {key} = {example}", self.name));
        }
        self.get_with(key, read)
    }

    /// One value stands for a list of one.
    pub fn list<T: Value>(&mut self, key: &'static str) -> Vec<T> {
        self.list_with(key, T::read)
    }

    pub fn list_with<T>(&mut self, key: &'static str, read: impl Fn(&DeValue<'_>) -> Result<T, String>) -> Vec<T> {
        let Some(value) = self.ask(key) else { return Vec::new() };
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items);
        items.iter().filter_map(|item| self.convert(key, item, &read)).collect()
    }

    /// A table whose keys are values too.
    pub fn pairs<K: Value + PartialEq, V: Value>(mut self) -> Vec<(K, V)> {
        let mut pairs = Vec::new();
        for (name, value) in self.table.take().into_iter().flatten() {
            let key = K::read(&DeValue::String(name.get_ref().clone())).and_then(|key| {
                let repeated = pairs.iter().any(|(earlier, _)| *earlier == key);
                if repeated { Err("it is there twice, in two spellings. Remove one".into()) } else { Ok(key) }
            });
            match key {
                Ok(key) => pairs.extend(self.convert(name.get_ref(), value, V::read).map(|value| (key, value))),
                Err(why) => self.note(Some(name.span().start), format!("{}: {why}", self.written(name.span()))),
            }
        }
        pairs
    }

    /// A path, which counts from the file's directory.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.document.path.with_file_name("").join(path)
    }

    /// Notes a mistake on the line of `key`, or else of the table.
    pub fn mistake(&self, key: &str, cause: impl Display) {
        self.note(self.peek(key).map(|value| value.span().start).or(self.start), cause);
    }

    /// Notes that settings do not go together, unless an earlier mistake may have left a default in place of one.
    pub fn conflict(&self, key: &str, cause: impl Display) {
        if self.document.mistakes.borrow().is_empty() {
            self.mistake(key, cause);
        }
    }

    /// Notes what a layer says of its settings, on the line of the first key that it names.
    pub fn judge(&self, verdict: Result<(), impl Display>) {
        if let Err(cause) = verdict.map_err(|cause| cause.to_string()) {
            let named = cause.split([' ', ',', '.']).map(str::to_lowercase).find(|word| self.has(word));
            self.conflict(&named.unwrap_or_default(), cause);
        }
    }

    fn peek(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.table?.get(key)
    }

    fn ask(&mut self, key: &'static str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.known.push(key);
        self.peek(key)
    }

    fn path_of(&self, key: &str) -> String {
        if self.name.is_empty() { key.to_owned() } else { format!("{}.{key}", self.name) }
    }

    fn child(&self, key: &str, value: Option<&'a Spanned<DeValue<'a>>>) -> Self {
        Self {
            document: self.document,
            name: self.path_of(key),
            start: value.map(|value| value.span().start),
            table: value.and_then(|value| value.get_ref().as_table()),
            known: Vec::new(),
        }
    }

    fn convert<T>(
        &self,
        key: &str,
        value: &Spanned<DeValue<'_>>,
        read: impl Fn(&DeValue<'_>) -> Result<T, String>,
    ) -> Option<T> {
        let noted = |why| self.note(Some(value.span().start), format!("{key} = {}: {why}", self.written(value.span())));
        variables::read(&self.document.root, value.get_ref(), read).map_err(noted).ok()
    }

    /// What stands before an `@` may be a password, and is left out.
    fn written(&self, span: Range<usize>) -> String {
        let text = self.document.text.get(span).unwrap_or_default();
        text.rsplit_once('@').map_or_else(|| shortened(text), |(_, rest)| format!("…@{}", shortened(rest)))
    }

    fn note(&self, offset: Option<usize>, cause: impl Display) {
        self.document.note(&self.document.mistakes, offset, cause);
    }
}

impl Drop for Section<'_> {
    fn drop(&mut self) {
        let keys = self.table.into_iter().flat_map(DeTable::keys);
        for key in keys.filter(|key| !self.known.contains(&key.get_ref().as_ref())).take(Mistakes::MAX) {
            let (written, advice) = (self.written(key.span()), advice(key.get_ref(), &self.known));
            let cause = match self.name.as_str() {
                "" => format!("there is no table [{written}]. {advice}"),
                name => format!("[{name}] has no key {written}. {advice}"),
            };
            self.document.note(&self.document.unknown_keys, Some(key.span().start), cause);
        }
    }
}

//! The numbers that were assigned to Diameter nodes, in an SQLite file.

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use engine::routing::Identity;
use engine::{IdentityStore, NotStored, StoreError};
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::Record;

/// `IWFi`.
const APPLICATION_ID: i32 = 0x4957_4669;
const FORMAT_VERSION: i32 = 1;
const SCHEMA: &str = "CREATE TABLE identities (
    host TEXT NOT NULL COLLATE NOCASE UNIQUE,
    realm TEXT NOT NULL,
    number TEXT NOT NULL UNIQUE,
    assigned_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))
)";
const FOREIGN: &str = "it is not a store of identities. Name another file";

/// The store of a running gateway. Others may read it meanwhile, but no second gateway can open it.
#[derive(Debug)]
pub struct Store {
    database: Database,
    /// After the database, since closing any descriptor of a file drops SQLite's own locks on it.
    _lock: File,
}

impl Store {
    /// Opens the file, or creates it.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let lock = File::options().append(true).create(true).open(path);
        let lock = lock.map_err(|why| failure(path, format!("cannot open it: {why}")))?;
        lock.try_lock().map_err(|why| match why {
            TryLockError::WouldBlock => {
                failure(path, "another gateway is using it. Stop that one, or give each its own store")
            }
            TryLockError::Error(why) => failure(path, format!("cannot lock it: {why}")),
        })?;
        let database = Database::open(path)?;
        let is_blank = database.is_blank()?;
        // FULL, and the directory is synchronised too: a commit is the removal of the journal.
        database.run(|sql| sql.execute_batch("PRAGMA synchronous = EXTRA"))?;
        if is_blank {
            let marks = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}");
            database.run(|sql| sql.execute_batch(&format!("BEGIN; {SCHEMA}; {marks}; COMMIT")))?;
        }
        Ok(Self { database, _lock: lock })
    }

    /// What a file holds, whether or not a gateway has it open. One that is not there holds nothing, and is not made.
    pub fn peek(path: &Path) -> Result<Vec<Identity>, StoreError> {
        if !path.try_exists().map_err(|why| failure(path, format!("cannot open it: {why}")))? {
            return Ok(Vec::new());
        }
        let database = Database::open(path)?;
        if database.is_blank()? { Ok(Vec::new()) } else { database.identities() }
    }

    pub(super) fn path(&self) -> &Path {
        &self.database.path
    }

    pub(super) fn records(&self) -> Result<Vec<Record>, StoreError> {
        self.database.records()
    }

    /// Adds all or none.
    pub(super) fn add(&mut self, records: &[Record]) -> Result<(), StoreError> {
        self.database.run(|sql| {
            let transaction = sql.unchecked_transaction()?;
            let mut insert =
                sql.prepare("INSERT INTO identities (host, realm, number, assigned_at) VALUES (?, ?, ?, ?)")?;
            for Record { identity: Identity { host, realm, number }, assigned_at } in records {
                insert.execute([host, realm, &number.to_string(), assigned_at])?;
            }
            transaction.commit()
        })
    }
}

impl IdentityStore for Store {
    fn load(&mut self) -> Result<Vec<Identity>, StoreError> {
        self.database.identities()
    }

    fn insert(&mut self, identity: &Identity) -> Result<(), NotStored> {
        Ok(self.add(&[Record::new(identity.clone())])?)
    }
}

#[derive(Debug)]
struct Database {
    connection: Connection,
    path: PathBuf,
}

impl Database {
    /// For writing where the file allows it, since even a reader may have to undo what a crash left half done.
    fn open(path: &Path) -> Result<Self, StoreError> {
        // To SQLite a relative name may be a URI, or `:memory:`.
        let connection = Connection::open_with_flags(Path::new(".").join(path), OpenFlags::SQLITE_OPEN_READ_WRITE);
        Ok(Self { connection: connection.map_err(|why| failure(path, why))?, path: path.to_owned() })
    }

    fn run<T>(&self, work: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T, StoreError> {
        work(&self.connection).map_err(|why| match why.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => failure(&self.path, FOREIGN),
            _ => failure(&self.path, why),
        })
    }

    /// Whether it has yet to be made a store. Anything else than that, or a store of this format, is an error.
    fn is_blank(&self) -> Result<bool, StoreError> {
        let marks = "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version";
        match self.run(|sql| sql.query_row(marks, [], |row| <(i32, i32, i64)>::try_from(row)))? {
            (0, 0, 0) => Ok(true),
            (APPLICATION_ID, FORMAT_VERSION, _) => Ok(false),
            (APPLICATION_ID, version, _) if version > FORMAT_VERSION => Err(failure(
                &self.path,
                format!("its format is version {version}, and this iwf reads version {FORMAT_VERSION}. Upgrade iwf"),
            )),
            _ => Err(failure(&self.path, FOREIGN)),
        }
    }

    fn identities(&self) -> Result<Vec<Identity>, StoreError> {
        Ok(self.records()?.into_iter().map(|record| record.identity).collect())
    }

    fn records(&self) -> Result<Vec<Record>, StoreError> {
        let select = "SELECT host, realm, number, assigned_at FROM identities ORDER BY rowid";
        let rows: Vec<(String, String, String, String)> =
            self.run(|sql| sql.prepare(select)?.query_map([], |row| row.try_into())?.collect())?;
        let record = |(host, realm, number, assigned_at): (String, String, String, String)| {
            Record::checked(&host, &realm, &number, &assigned_at)
                .ok_or_else(|| failure(&self.path, format!("the row of {host:?} is damaged. Mend it, or delete it")))
        };
        rows.into_iter().map(record).collect()
    }
}

fn failure(path: &Path, cause: impl Display) -> StoreError {
    StoreError(format!("{}: {cause}", path.display()))
}

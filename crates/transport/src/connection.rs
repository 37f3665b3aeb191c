use std::collections::VecDeque;

/// Names a connection. It outlives the connection without ever naming another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConnectionId {
    index: u32,
    generation: u32,
}

impl ConnectionId {
    /// The id as a number, to pass through an interface that takes one.
    pub fn to_bits(self) -> u64 {
        u64::from(self.generation) << 32 | u64::from(self.index)
    }

    pub fn from_bits(bits: u64) -> Self {
        Self { index: bits as u32, generation: (bits >> 32) as u32 }
    }
}

/// A driver's connections, which gives out their ids.
#[derive(Debug)]
pub struct Connections<T> {
    open: ConnectionMap<T>,
    /// The next id of each vacant place.
    vacant: VecDeque<ConnectionId>,
    limit: usize,
}

impl<T> Connections<T> {
    /// Holds at most `limit` at once.
    pub fn new(limit: usize) -> Self {
        Self::after(0, limit)
    }

    /// The same, but shares no id with a table whose limit is `reserved`.
    pub fn after(reserved: usize, limit: usize) -> Self {
        let places = std::iter::repeat_with(|| None).take(reserved).collect();
        Self { open: ConnectionMap { places }, vacant: VecDeque::new(), limit: reserved.saturating_add(limit) }
    }

    /// Gives the value back if the limit is reached.
    pub fn insert(&mut self, value: T) -> Result<ConnectionId, T> {
        let places = self.open.places.len();
        let fresh = (places < self.limit).then_some(ConnectionId { index: places as u32, generation: 0 });
        let Some(id) = self.vacant.pop_front().or(fresh) else { return Err(value) };
        self.open.insert(id, value);
        Ok(id)
    }

    pub fn remove(&mut self, id: ConnectionId) -> Option<T> {
        let value = self.open.remove(id)?;
        self.vacant.push_back(ConnectionId { generation: id.generation.wrapping_add(1), ..id });
        Some(value)
    }

    #[inline]
    pub fn get(&self, id: ConnectionId) -> Option<&T> {
        self.open.get(id)
    }

    #[inline]
    pub fn get_mut(&mut self, id: ConnectionId) -> Option<&mut T> {
        self.open.get_mut(id)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ConnectionId, &T)> {
        self.open.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (ConnectionId, &mut T)> {
        self.open.iter_mut()
    }
}

/// What someone keeps about connections. Finding one is an index.
#[derive(Debug)]
pub struct ConnectionMap<T> {
    places: Vec<Option<(ConnectionId, T)>>,
}

impl<T> ConnectionMap<T> {
    pub fn insert(&mut self, id: ConnectionId, value: T) {
        let index = id.index as usize;
        if index >= self.places.len() {
            self.places.resize_with(index + 1, || None);
        }
        self.places[index] = Some((id, value));
    }

    pub fn remove(&mut self, id: ConnectionId) -> Option<T> {
        self.places.get_mut(id.index as usize)?.take_if(|(held, _)| *held == id).map(|(_, value)| value)
    }

    #[inline]
    pub fn get(&self, id: ConnectionId) -> Option<&T> {
        self.places
            .get(id.index as usize)?
            .as_ref()
            .filter(|(held, _)| held.generation == id.generation)
            .map(|(_, value)| value)
    }

    #[inline]
    pub fn get_mut(&mut self, id: ConnectionId) -> Option<&mut T> {
        self.places
            .get_mut(id.index as usize)?
            .as_mut()
            .filter(|(held, _)| held.generation == id.generation)
            .map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ConnectionId, &T)> {
        self.places.iter().flatten().map(|(id, value)| (*id, value))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (ConnectionId, &mut T)> {
        self.places.iter_mut().flatten().map(|(id, value)| (*id, value))
    }
}

impl<T> Default for ConnectionMap<T> {
    fn default() -> Self {
        Self { places: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_old_id_does_not_find_the_connection_that_took_its_place() {
        let mut connections = Connections::new(1);
        let old = connections.insert("old").unwrap();
        assert_eq!(connections.insert("one too many"), Err("one too many"));
        connections.remove(old);
        let new = connections.insert("new").unwrap();
        assert_eq!(connections.remove(old), None);
        assert_eq!((connections.get(old), connections.get(new)), (None, Some(&"new")));
    }
}

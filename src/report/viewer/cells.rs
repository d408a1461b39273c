//! What `screen --why` says, for every cell at every step of an excerpt.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde_json::{Value, json};

use crate::analysis::cells::{Event, Ledger, MOST_WRITES_KEPT};
use crate::emulator::Display;
use crate::report::json::time;
use crate::units::Time;

/// A controller and an address in its display RAM.
type Place = (u8, u8);

#[derive(Default)]
pub struct Cells {
    pub ledger: Ledger,
    places: IndexSet<Place>,
    /// For each cell, row by row, the number of the place that it shows.
    maps: IndexSet<Vec<Option<usize>>>,
    texts: IndexSet<String>,
    /// Each with the number of its text.
    events: IndexSet<(Time, usize)>,
    /// By place, and then by the write's own number: the numbers of its event and of its aim.
    writes: Vec<BTreeMap<u64, (usize, Option<usize>)>>,
}

impl Cells {
    /// Keeps the answer for each cell as it is now. Gives the number of the map.
    pub fn keep(&mut self, display: &Display) -> usize {
        let places = display.glass.positions().map(|position| display.address_at(position));
        let map = places.map(|place| Some(self.keep_place(place?))).collect();
        self.maps.insert_full(map).0
    }

    fn keep_place(&mut self, place: Place) -> usize {
        let number = self.places.insert_full(place).0;
        self.writes.resize_with(self.places.len(), BTreeMap::new);
        let mut add = |event: &Event| {
            let text = self.texts.insert_full(event.text.clone()).0;
            self.events.insert_full((event.time, text)).0
        };
        let kept = &mut self.writes[number];
        let latest = kept.last_key_value().map_or(0, |(&number, _)| number);
        for write in self.ledger.writes(place).iter().rev().take_while(|write| write.number > latest) {
            kept.insert(write.number, (add(&write.event), write.aim.as_deref().map(&mut add)));
        }
        number
    }

    pub fn into_data(self) -> Value {
        let place = |(&(_, address), writes): (&Place, &BTreeMap<u64, _>)| {
            let writes = writes.iter().map(|(number, (event, aim))| json!([number, event, aim]));
            json!({ "address": address, "writes": writes.collect::<Value>() })
        };
        json!({
            "mostListed": MOST_WRITES_KEPT,
            "maps": self.maps,
            "places": self.places.iter().zip(&self.writes).map(place).collect::<Value>(),
            "events": self.events.iter().map(|&(at, text)| json!([time(at), text])).collect::<Value>(),
            "texts": self.texts,
        })
    }
}

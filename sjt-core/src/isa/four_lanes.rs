//! Four lanes on any CPU, to test code that otherwise runs only with AVX-512.

use super::backend::Backend;
use super::paired::Paired;
use super::portable::{Portable, WordPair};
use super::words::{Sealed, Words, field_by_field};
use super::{Isa, Row, Task, Vector};

#[derive(Clone, Copy)]
pub struct FourLanes;

#[derive(Clone, Copy)]
pub struct Four(Paired<WordPair>, Paired<WordPair>);

impl Isa for FourLanes {
    const BACKEND: Backend = Backend::Portable;
    type Wide = Four;
    type Narrow = WordPair;

    fn detect() -> Option<Self> {
        Some(Self)
    }

    fn enter<T: Task>(self, task: T) -> T::Output {
        task.run(self)
    }

    fn wide(self, row: &Row) -> Four {
        Four(Paired::of(self.narrow(row)), Paired::of(self.narrow(row)))
    }

    fn narrow(self, row: &Row) -> WordPair {
        Portable.narrow(row)
    }
}

impl Vector for Four {
    const WIDTH: usize = 4;
    type Array = [Row; 4];
    type TwoArrays = Vec<Row>;

    fn splat(self, row: &Row) -> Self {
        FourLanes.wide(row)
    }

    fn load(self, rows: &[Row]) -> Self {
        Self(self.0.load(rows), self.0.load(&rows[2..]))
    }

    fn shuffle(self, mask: Self) -> Self {
        Self(self.0.shuffle(mask.0), self.1.shuffle(mask.1))
    }

    fn to_array(self) -> [Row; 4] {
        self.0.concat(self.1)
    }

    fn concat(self, other: Self) -> Vec<Row> {
        [self.to_array(), other.to_array()].concat()
    }

    fn unzip(self, _: Self) -> [Self; 2] {
        unreachable!("the tests read whole rows")
    }

    fn keep(self) {}
}

impl Sealed for Four {}

impl Words for Four {
    field_by_field!(0 1);

    fn add_to(self, _: &mut [u64; 8]) {
        unreachable!("the tests read whole rows")
    }
}

//! How a subtree is laid out in lanes. It is the same for every scan, so it is made once.
//!
//! The elements that are left split into a *head*, one or two in the middle, and an *ending* of
//! four. Each order of the head's elements is a lane.

use std::sync::OnceLock;

/// With fewer elements left, the lanes are too few to fill a vector.
pub const MIN_LEFT: usize = 9;
pub const MAX_LEFT: usize = 12;
pub const MAX_HEAD: usize = 6;
pub const MAX_LANES: usize = 720;

/// One step in making the lanes. Elements are counted within the head's set.
#[derive(Clone, Copy)]
pub struct Link {
    /// The index of its parent, where 0 is the subtree's prefix and i + 1 is link i.
    pub parent: u16,
    pub depth: u8,
    pub previous: u8,
    pub element: u8,
}

pub struct Layout {
    pub head: usize,
    /// Every choice of the head's elements, as a bit for each.
    pub sets: Vec<u16>,
    /// Parents come first. The last links are the lanes, grouped by their last element.
    pub links: Vec<Link>,
    /// The head of each lane.
    pub orders: Vec<[u8; MAX_HEAD]>,
}

impl Layout {
    pub fn of(left: usize) -> &'static Self {
        static LAYOUTS: [OnceLock<Layout>; MAX_LEFT + 1] = [const { OnceLock::new() }; _];
        LAYOUTS[left].get_or_init(|| Self::new(left))
    }

    fn new(left: usize) -> Self {
        let head: usize = MAX_HEAD.min(left - 5);
        let mut links: Vec<Link> = Vec::new();
        let mut orders: Vec<[u8; MAX_HEAD]> = vec![[0; _]];
        for depth in 0..head {
            let first_parent: usize = links.len() + 1 - orders.len();
            let mut longer: Vec<[u8; MAX_HEAD]> = Vec::new();
            for element in 0..head as u8 {
                for (index, &(mut order)) in orders.iter().enumerate() {
                    if !order[..depth].contains(&element) {
                        let previous: u8 = order[depth.saturating_sub(1)];
                        links.push(Link {
                            parent: (first_parent + index) as u16,
                            depth: depth as u8,
                            previous,
                            element,
                        });
                        order[depth] = element;
                        longer.push(order);
                    }
                }
            }
            orders = longer;
        }
        let sets: Vec<u16> = (0..1 << left)
            .filter(|set: &u16| set.count_ones() as usize == head)
            .collect();
        Self {
            head,
            sets,
            links,
            orders,
        }
    }
}

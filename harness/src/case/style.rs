//! How a series is drawn in a chart.

#[derive(Clone, Copy)]
pub struct Style {
    pub colour: Colour,
    pub shape: Shape,
    pub is_hollow: bool,
}

/// Okabe and Ito's colour-blind-safe palette, without its yellow.
#[derive(Clone, Copy)]
pub enum Colour {
    Blue,
    Vermilion,
    Green,
    Purple,
    Orange,
    SkyBlue,
    Black,
}

#[derive(Clone, Copy)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
}

pub const fn filled(colour: Colour, shape: Shape) -> Style {
    Style {
        colour,
        shape,
        is_hollow: false,
    }
}

pub const fn hollow(colour: Colour, shape: Shape) -> Style {
    Style {
        is_hollow: true,
        ..filled(colour, shape)
    }
}

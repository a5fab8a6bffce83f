//! Draws a line chart with error bars, as SVG or PNG.

use anyhow::Result;
use itertools::Itertools;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{COLOURS, Canvas, Point, Style};
use sjt_probe::statistics::Estimate;

const SIZE: (u32, u32) = (960, 580);
const PNG_SCALE: u32 = 2;

/// The plot's edges. The legend has the space to its right.
const LEFT: f64 = 80.0;
const RIGHT: f64 = 700.0;
const TOP: f64 = 56.0;
const BOTTOM: f64 = 496.0;

const GRID: RGBColor = RGBColor(220, 220, 220);

pub struct Series {
    pub label: String,
    pub style: Style,
    pub joined: bool,
    pub points: Vec<(usize, Estimate)>,
}

#[derive(Clone, Copy)]
pub enum Guide {
    Horizontal(f64),
    Vertical(usize),
    Diagonal,
    ShadeBeyond(usize),
}

#[derive(Default)]
pub struct Chart {
    pub title: String,
    pub note: String,
    pub x_label: &'static str,
    pub y_label: String,
    pub logarithmic: bool,
    pub series: Vec<Series>,
    pub guides: Vec<(Guide, String)>,
}

impl Chart {
    pub fn to_svg(&self) -> Result<String> {
        let mut svg: String = String::new();
        self.draw(Canvas::new(SVGBackend::with_string(&mut svg, SIZE), 1)?)?;
        Ok(svg)
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let (width, height) = (SIZE.0 * PNG_SCALE, SIZE.1 * PNG_SCALE);
        let mut pixels: Vec<u8> = vec![0; (3 * width * height) as usize];
        self.draw(Canvas::new(
            BitMapBackend::with_buffer(&mut pixels, (width, height)),
            PNG_SCALE,
        )?)?;
        let mut file: Vec<u8> = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(file)
    }

    fn draw<B: DrawingBackend>(&self, canvas: Canvas<B>) -> Result<()> {
        canvas.text(&self.title, (LEFT, 28.0), 22.0, HPos::Left)?;
        let series: Vec<&Series> = self
            .series
            .iter()
            .filter(|series| !series.points.is_empty())
            .collect();
        let Some(axes) = Axes::around(&series, self.logarithmic) else {
            return canvas.text(
                "Not measured in this run.",
                (LEFT, 2.0 * TOP),
                18.0,
                HPos::Left,
            );
        };
        let (shades, lines): (Vec<_>, Vec<_>) = self
            .guides
            .iter()
            .partition(|(guide, _)| matches!(guide, Guide::ShadeBeyond(_)));
        for (guide, _) in &shades {
            axes.draw_guide(&canvas, *guide)?;
        }
        axes.draw(&canvas, self)?;
        for (guide, _) in &lines {
            axes.draw_guide(&canvas, *guide)?;
        }

        let (swatch, mut row) = ((RIGHT + 18.0, RIGHT + 50.0), TOP + 8.0);
        let label = |text: &str, row: &mut f64| -> Result<()> {
            for line in text.lines() {
                canvas.text(line, (swatch.1 + 8.0, *row), 16.0, HPos::Left)?;
                *row += 18.0;
            }
            *row += 7.0;
            Ok(())
        };
        let joined: usize = series.iter().filter(|series| series.joined).count();
        for (index, one) in series.iter().enumerate() {
            // Side by side, so that markers and bars at one x do not hide each other.
            let shift: f64 = if one.joined {
                (index as f64 - (joined - 1) as f64 / 2.0)
                    * (0.6 * axes.slot() / joined as f64).min(10.0)
            } else {
                0.0
            };
            axes.draw_series(&canvas, one, shift)?;
            if one.joined {
                canvas.line(
                    &[(swatch.0, row), (swatch.1, row)],
                    COLOURS[one.style.colour],
                    2,
                )?;
            }
            canvas.marker(((swatch.0 + swatch.1) / 2.0, row), one.style)?;
            label(&one.label, &mut row)?;
        }
        for (guide, text) in &self.guides {
            match guide {
                Guide::ShadeBeyond(_) => {
                    canvas.shade((swatch.0, row - 8.0), (swatch.1, row + 8.0))?
                }
                Guide::Vertical(_) => {
                    canvas.dashes((swatch.0 + 16.0, row - 9.0), (swatch.0 + 16.0, row + 9.0))?
                }
                _ => canvas.dashes((swatch.0, row), (swatch.1, row))?,
            }
            label(text, &mut row)?;
        }
        canvas.text(&self.note, (LEFT, 562.0), 14.0, HPos::Left)
    }
}

/// Maps data to the page. Its ranges are never empty, and never NaN.
struct Axes {
    x: (usize, usize),
    /// Rising; the first and last are the ends of the axis.
    y_ticks: Vec<f64>,
    logarithmic: bool,
}

impl Axes {
    fn around(series: &[&Series], logarithmic: bool) -> Option<Self> {
        let points = || series.iter().flat_map(|series| &series.points);
        let x: (usize, usize) = points().map(|point| point.0).minmax().into_option()?;
        let (low, high) = points()
            .flat_map(|(_, y)| y.interval.unwrap_or([y.median; 2]))
            .minmax()
            .into_option()?;
        let round_numbers =
            (-40..40).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        let y_ticks: Vec<f64> = if logarithmic {
            let first: f64 = round_numbers.clone().rfind(|&tick| tick < low)?;
            round_numbers
                .filter(|&tick| tick >= first)
                .take_while_inclusive(|&tick| tick <= high)
                .collect()
        } else {
            let high: f64 = 1.02 * high.max(1.0);
            let step: f64 = round_numbers
                .into_iter()
                .find(|&step| step * 12.0 >= high)?;
            (0..)
                .map(|index| f64::from(index) * step)
                .take_while_inclusive(|&tick| tick < high)
                .collect()
        };
        Some(Self {
            x,
            y_ticks,
            logarithmic,
        })
    }

    fn top(&self) -> f64 {
        self.y_ticks[self.y_ticks.len() - 1]
    }

    /// The distance from one whole x to the next.
    fn slot(&self) -> f64 {
        (RIGHT - LEFT) / (self.x.1 - self.x.0 + 1) as f64
    }

    fn x(&self, x: f64) -> f64 {
        (LEFT + (x - self.x.0 as f64 + 0.5) * self.slot()).clamp(LEFT, RIGHT)
    }

    fn y(&self, y: f64) -> f64 {
        let scaled = |y: f64| if self.logarithmic { y.ln() } else { y };
        let (low, high) = (scaled(self.y_ticks[0]), scaled(self.top()));
        BOTTOM - (BOTTOM - TOP) * (scaled(y) - low) / (high - low)
    }

    fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>, chart: &Chart) -> Result<()> {
        for &tick in &self.y_ticks {
            canvas.line(&[(LEFT, self.y(tick)), (RIGHT, self.y(tick))], GRID, 1)?;
            let label: String = format!("{tick:.4}");
            canvas.text(
                label.trim_end_matches('0').trim_end_matches('.'),
                (LEFT - 8.0, self.y(tick)),
                16.0,
                HPos::Right,
            )?;
        }
        for tick in (self.x.0..=self.x.1).step_by((self.x.1 - self.x.0) / 16 + 1) {
            let x: f64 = self.x(tick as f64);
            canvas.line(&[(x, BOTTOM), (x, BOTTOM + 5.0)], BLACK, 1)?;
            canvas.text(&tick.to_string(), (x, BOTTOM + 17.0), 16.0, HPos::Center)?;
        }
        canvas.line(&[(LEFT, TOP), (LEFT, BOTTOM)], BLACK, 1)?;
        canvas.line(&[(LEFT, BOTTOM), (RIGHT, BOTTOM)], BLACK, 1)?;
        canvas.text(
            chart.x_label,
            ((LEFT + RIGHT) / 2.0, BOTTOM + 40.0),
            17.0,
            HPos::Center,
        )?;
        canvas.upright_text(&chart.y_label, (20.0, (TOP + BOTTOM) / 2.0), 17.0)
    }

    fn draw_guide<B: DrawingBackend>(&self, canvas: &Canvas<B>, guide: Guide) -> Result<()> {
        match guide {
            Guide::Horizontal(y) => canvas.dashes((LEFT, self.y(y)), (RIGHT, self.y(y))),
            Guide::Vertical(x) if x > self.x.1 => Ok(()),
            Guide::Vertical(x) => {
                canvas.dashes((self.x(x as f64), TOP), (self.x(x as f64), BOTTOM))
            }
            Guide::Diagonal => {
                let (start, end) = (self.x.0 as f64, self.top().min(self.x.1 as f64));
                canvas.dashes((self.x(start), self.y(start)), (self.x(end), self.y(end)))
            }
            Guide::ShadeBeyond(x) => canvas.shade((self.x(x as f64 + 0.5), TOP), (RIGHT, BOTTOM)),
        }
    }

    fn draw_series<B: DrawingBackend>(
        &self,
        canvas: &Canvas<B>,
        series: &Series,
        shift: f64,
    ) -> Result<()> {
        let colour: RGBColor = COLOURS[series.style.colour];
        let medians: Vec<Point> = series
            .points
            .iter()
            .map(|(x, y)| (self.x(*x as f64) + shift, self.y(y.median)))
            .collect();
        if series.joined {
            canvas.line(&medians, colour, 2)?;
        }
        for (&(x, y), (_, estimate)) in medians.iter().zip(&series.points) {
            if let Some(ends) = estimate.interval {
                let ends: [f64; 2] = ends.map(|end| self.y(end));
                canvas.line(&ends.map(|end| (x, end)), colour, 1)?;
                for end in ends {
                    canvas.line(&[(x - 3.0, end), (x + 3.0, end)], colour, 1)?;
                }
            }
            canvas.marker((x, y), series.style)?;
        }
        Ok(())
    }
}

//! Draws a line chart with its intervals as bands, as SVG or PNG.

use std::sync::LazyLock;

use anyhow::{Result, anyhow, ensure};
use itertools::Itertools;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use sjt_probe::statistics::Estimate;

use super::marker::Marker;

/// Twice the size at which a chart is shown, since plotters places everything on whole pixels.
const SIZE: (u32, u32) = (1440, 1280);

/// The height of the title and the plot. The legend lies below, so that a phone can show it all.
const PLOT_HEIGHT: u32 = 940;

/// A generic family, so that any viewer can show the SVG. Here it means the embedded DejaVu Sans.
const FONT: &str = "sans-serif";

const GUIDE: RGBColor = RGBColor(90, 90, 90);
const GRID: RGBColor = RGBColor(220, 220, 220);
const SHADE: RGBAColor = RGBAColor(0, 0, 0, 0.08);

type Area<B> = DrawingArea<B, Shift>;
type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;
type Point = (f64, f64);

pub struct Series {
    pub label: String,
    pub marker: Marker,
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

fn dashes<P: Clone>(ends: [P; 2]) -> DashedPathElement<std::array::IntoIter<P, 2>, u32> {
    DashedPathElement::new(ends, 12, 8, GUIDE.stroke_width(2))
}

impl Chart {
    pub fn to_svg(&self) -> Result<String> {
        let mut svg: String = String::new();
        let page: Area<_> = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        self.draw_on(page)?;
        let size =
            |scale: u32| format!("width=\"{}\" height=\"{}\"", SIZE.0 / scale, SIZE.1 / scale);
        Ok(svg.replacen(&size(1), &size(2), 1))
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        // White from the start, since plotters takes long to fill a page in a build that is not optimised.
        let mut pixels: Vec<u8> = vec![u8::MAX; (3 * SIZE.0 * SIZE.1) as usize];
        self.draw_on(BitMapBackend::with_buffer(&mut pixels, SIZE).into_drawing_area())?;
        let mut file: Vec<u8> = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, SIZE.0, SIZE.1);
        encoder.set_color(png::ColorType::Rgb);
        // Flat colours need no filter, and compress well at a quick level.
        encoder.set_filter(png::Filter::NoFilter);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(file)
    }

    fn draw_on(&self, page: Area<impl DrawingBackend>) -> Result<()> {
        static HAS_FONT: LazyLock<bool> = LazyLock::new(|| {
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()).is_ok()
        });
        ensure!(*HAS_FONT, "cannot load the embedded font");
        self.draw(&page)
            .map_err(|error| anyhow!("cannot draw a chart: {error}"))
    }

    fn draw<B: DrawingBackend>(&self, page: &Area<B>) -> Drawn<B> {
        let write =
            |text: &str, size: u32, y: i32| page.draw(&Text::new(text, (24, y), (FONT, size)));
        write(&self.title, 56, 24)?;
        let series: Vec<&Series> = self
            .series
            .iter()
            .filter(|one| !one.points.is_empty())
            .collect();
        if !series.iter().any(|one| one.joined) {
            return write("Not measured in this run.", 36, 200);
        }
        let points = series.iter().flat_map(|one| &one.points);
        let ends = points.flat_map(|(_, y)| y.interval.unwrap_or([y.median; 2]));
        let (low, high) = ends.minmax().into_option().expect("a series has a point");
        let (above, below) = page.split_vertically(PLOT_HEIGHT);
        if self.logarithmic {
            let (low, high) = (low / 1.3, high * 1.3);
            let ticks = itertools::iproduct!(-9..9, [1.0, 2.0, 5.0])
                .map(|(power, digit)| digit * 10_f64.powi(power))
                .filter(|tick| (low..high).contains(tick));
            let y = (low..high).log_scale().with_key_points(ticks.collect());
            self.plot(&above, &series, y)?;
        } else {
            // Every linear chart shows a ratio, so its axis holds 1 and need not reach 0.
            let (low, high) = (low.min(1.0), high.max(1.0));
            let margin: f64 = 0.06 * (high - low).max(0.1);
            self.plot(&above, &series, low - margin..high + margin)?;
        }
        self.legend(&below, &series)?;
        let mut lines = self.note.lines().zip([1196, 1236]);
        lines.try_for_each(|(line, y)| write(line, 34, y))
    }

    fn plot<B: DrawingBackend>(
        &self,
        area: &Area<B>,
        series: &[&Series],
        y: impl AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    ) -> Drawn<B> {
        let xs = series
            .iter()
            .flat_map(|one| &one.points)
            .map(|point| point.0);
        let (first, last) = xs.minmax().into_option().expect("a series has a point");
        let (left, right) = (first as f64 - 0.5, last as f64 + 0.5);
        let mut chart = ChartBuilder::on(area)
            .margin_top(112)
            .margin_left(16)
            .margin_right(32)
            .x_label_area_size(104)
            .y_label_area_size(140)
            .build_cartesian_2d(left..right, y)?;
        let number = |value: &f64| ((value * 1e4).round() / 1e4).to_string();
        chart
            .configure_mesh()
            .set_all_tick_mark_size(9)
            .disable_x_mesh()
            .max_light_lines(0)
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID.stroke_width(2))
            .axis_style(BLACK.stroke_width(2))
            .label_style((FONT, 40))
            .x_labels((last - first + 1).min(16))
            .y_labels(14)
            .x_label_formatter(&number)
            .y_label_formatter(&number)
            .x_desc(self.x_label)
            .y_desc(&self.y_label)
            .draw()?;

        let (bottom, top) = (chart.y_range().start, chart.y_range().end);
        let plot = chart.plotting_area();
        for &(guide, _) in &self.guides {
            let ends: [Point; 2] = match guide {
                Guide::Horizontal(y) => [(left, y), (right, y)],
                Guide::Vertical(x) if x <= last => [(x as f64, bottom), (x as f64, top)],
                Guide::Diagonal => [1.0, top.min(right)].map(|x| (x, x)),
                Guide::ShadeBeyond(x) if x < last => [(x as f64 + 0.5, top), (right, bottom)],
                _ => continue,
            };
            match guide {
                Guide::ShadeBeyond(_) => plot.draw(&Rectangle::new(ends, SHADE.filled()))?,
                _ => plot.draw(&dashes(ends))?,
            }
        }
        for one in series {
            for stretch in one.points.split(|point| !point.1.is_settled()) {
                plot.draw(&Polygon::new(band(stretch), one.marker.colour.mix(0.2)))?;
            }
        }
        for one in series {
            let medians = one.points.iter().map(|(x, y)| (*x as f64, y.median));
            // A segment at a time, since plotters draws spikes at the sharp joints of a thick path.
            // A gap stays a gap.
            for (from, to) in medians.clone().tuple_windows() {
                if one.joined && from.0 + 1.0 == to.0 {
                    plot.draw(&PathElement::new(
                        [from, to],
                        one.marker.colour.stroke_width(4),
                    ))?;
                }
            }
            for point in medians {
                let [outside, inside] = one.marker.polygons();
                plot.draw(&(EmptyElement::at(point) + outside + inside))?;
            }
        }
        Ok(())
    }

    /// plotters keeps a legend within its plot and in one column, so each column gets an empty plot.
    fn legend<B: DrawingBackend>(&self, area: &Area<B>, series: &[&Series]) -> Drawn<B> {
        for (side, column) in area.split_evenly((1, 2)).iter().enumerate() {
            let mut chart = ChartBuilder::on(column).build_cartesian_2d(0..1, 0..1)?;
            for index in (side..series.len() + self.guides.len()).step_by(2) {
                let entry = chart.draw_series(None::<Pixel<(i32, i32)>>)?;
                if let Some(&&Series {
                    ref label,
                    marker,
                    joined,
                    ..
                }) = series.get(index)
                {
                    let line: ShapeStyle = marker.colour.mix(joined.into()).stroke_width(4);
                    entry.label(label).legend(move |(x, y)| {
                        let [outside, inside] = marker.polygons();
                        let line = PathElement::new([(-30, 0), (30, 0)], line);
                        EmptyElement::at((x + 30, y)) + line + outside + inside
                    });
                    continue;
                }
                let (guide, label) = &self.guides[index - series.len()];
                match guide {
                    Guide::ShadeBeyond(_) => entry.legend(|(x, y)| {
                        Rectangle::new([(x, y - 16), (x + 60, y + 16)], SHADE.filled())
                    }),
                    Guide::Vertical(_) => {
                        entry.legend(|(x, y)| dashes([(x + 30, y - 16), (x + 30, y + 16)]))
                    }
                    _ => entry.legend(|(x, y)| dashes([(x, y), (x + 60, y)])),
                }
                .label(label);
            }
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::Coordinate(14, 10))
                .legend_area_size(76)
                .label_font((FONT, 40))
                .draw()?;
        }
        Ok(())
    }
}

/// The outline of the points' intervals. It is a little wider than a point, so that a lone one shows too.
fn band(points: &[(usize, Estimate)]) -> Vec<Point> {
    let edge = |side: usize| {
        let ends = points
            .iter()
            .filter_map(move |(x, y)| Some((*x as f64, y.interval?[side])));
        ends.flat_map(|(x, y)| [(x - 0.05, y), (x + 0.05, y)])
    };
    edge(0).chain(edge(1).rev()).collect()
}

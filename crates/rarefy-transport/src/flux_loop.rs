//! The one loop over the nodes of a cell: what collisions left, the fluxes of up to two axes, and the updates.

use rarefy_grid::simd::{Lanes, MAX_LANES, Simd, prefetch};
use rarefy_grid::{Form, Relaxed, VelocityGrid};

use crate::crossing::Crossing;
use crate::faces::Flux;
use crate::flow::{Column, Flow, Turn, Wind};
use crate::schemes::{Reconstruction, WithReconstruction};
use crate::sums::{Sink, Sums};
use crate::wide::{Line, Wide};
use crate::workshop::Workshop;

/// What is about to be written is fetched from memory so many lines ahead.
const AHEAD: usize = 16;

/// A run of cells with a flux along x, one across it, or both.
pub(crate) struct Arguments<'a, 'b, S> {
    pub(crate) simd: S,
    pub(crate) grids: (&'a VelocityGrid, &'a [Flow]),
    pub(crate) workshop: &'a mut Workshop,
    pub(crate) along_x: Option<Flux<'a>>,
    pub(crate) across: Option<Flux<'a>>,
    pub(crate) sums: Sums<'a, 'b>,
}

/// The loop that is compiled for the fluxes which its arguments have.
pub(crate) struct FluxLoop<'a, 'b, S, const ALONG_X: bool, const ACROSS: bool>(
    pub(crate) Arguments<'a, 'b, S>,
);

/// One cell of the [`Sums`].
struct Cell<'a, 'b, R, const ALONG_X: bool, const ACROSS: bool> {
    x: Crossing<'a, R>,
    y: Crossing<'a, R>,
    runs: &'a [Vec<Turn>],
    columns: &'a [Column],
    sums: &'a mut [Line],
    keeps: bool,
    /// f, and its relaxation.
    relaxed: Option<(&'a [Line], Relaxed<'a>)>,
    sinks: &'a mut [Sink<'b>],
    /// Its first line in those.
    first: usize,
    upcoming: &'a [f64],
}

impl<S: Simd, const ALONG_X: bool, const ACROSS: bool> WithReconstruction
    for FluxLoop<'_, '_, S, ALONG_X, ACROSS>
{
    #[inline(never)]
    fn with<R: Reconstruction>(self, scheme: R) {
        assert!(R::IS_LIGHT || !(ALONG_X && ACROSS), "no such loop is compiled");
        let Arguments { simd, grids: grids @ (grid, flows), workshop, mut along_x, mut across, sums } =
            self.0;
        let Sums { values, weight, relaxed, sinks, keeps, upcoming } = sums;
        simd.outlined(
            #[inline(always)]
            || {
                let len = grid.cell_len();
                let runs = &flows[across.as_ref().map_or(0, |flux| flux.faces.axis)].runs;
                for (member, sums) in values.chunks_mut(len).enumerate() {
                    let gases = &mut workshop.gases;
                    let x = Crossing::new(simd, grids, gases, scheme, along_x.as_mut(), member, weight);
                    let y = Crossing::new(simd, grids, gases, scheme, across.as_mut(), member, weight);
                    if ALONG_X {
                        workshop.scale_rates(x.factor);
                    }
                    let relaxed = relaxed.and_then(|(f, cells, first)| {
                        Some((f[member * len..].as_chunks().0, cells.get(first + member)?))
                    });
                    let cell = Cell::<R, ALONG_X, ACROSS> {
                        x,
                        y,
                        runs,
                        columns: &workshop.columns,
                        sums: sums.as_chunks_mut().0,
                        keeps,
                        relaxed,
                        sinks,
                        first: member * len / MAX_LANES,
                        upcoming: upcoming.get(member * len..).unwrap_or_default(),
                    };
                    if ALONG_X && ACROSS { cell.run_unswitched(simd) } else { cell.run(simd) }
                }
            },
        );
    }
}

impl<R: Reconstruction, const ALONG_X: bool, const ACROSS: bool> Cell<'_, '_, R, ALONG_X, ACROSS> {
    /// Each case spells out what is constant in it, and so compiles to a loop without the branches of the others.
    #[inline(always)]
    fn run_unswitched<S: Simd>(self, simd: S) {
        let Some((f, relaxed)) = self.relaxed else { return Self { relaxed: None, ..self }.run(simd) };
        match relaxed.form {
            Form::Step { .. } => Self { sinks: &mut [], keeps: true, ..self }.run(simd),
            Form::Term { rate } => {
                let relaxed = Some((f, Relaxed { form: Form::Term { rate }, ..relaxed }));
                Self { relaxed, keeps: false, ..self }.run(simd);
            }
        }
    }

    /// sum = collisions + Σ v(f₋ − f₊)A₊/V, and target = base + weight·sum for each sink.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { mut x, mut y, runs, columns, sums, keeps, relaxed, sinks, first, upcoming } = self;
        let mut x = x.cut(if ALONG_X { sums.len() } else { 0 });
        let relaxed = relaxed.map(|(f, relaxed)| Relaxation::new(&f[..sums.len()], relaxed, columns.len()));
        for turns in runs {
            // The nodes of a run all cross y one way, which this makes forwards.
            y.turn_round();
            let mut y = y.cut(if ACROSS { sums.len() } else { 0 });
            for &Turn { line, column, row, speed } in turns {
                let (line, column) = (line as usize, column as usize);
                let Column { speeds, rates, wind } = &columns[column];
                assert!(line < sums.len());
                prefetch(upcoming, line * MAX_LANES);

                let across = if ACROSS { Some(y.upper(simd, line, Wind::Forward, speeds)) } else { None };
                let along_x = match wind {
                    _ if !ALONG_X => None,
                    Wind::Forward => Some(x.upper(simd, line, Wind::Forward, speeds)),
                    Wind::Backward => Some(x.upper(simd, line, Wind::Backward, speeds)),
                    Wind::Mixed => Some(x.upper(simd, line, Wind::Mixed, speeds)),
                };
                let mut sum = match &relaxed {
                    Some(relaxed) => relaxed.at(simd, line, column, row as usize),
                    None => Wide::load(simd, &sums[line]),
                };
                if let Some(upper) = along_x {
                    sum = x.difference(simd, line, upper).mul_add(Wide::load(simd, rates), sum);
                }
                if let Some(upper) = across {
                    sum = y.difference(simd, line, upper).mul_add(Wide::splat(simd, speed * y.factor), sum);
                }
                if keeps {
                    prefetch(sums.as_flattened(), (line + AHEAD) * MAX_LANES);
                    sum.store(&mut sums[line]);
                }
                for sink in &mut *sinks {
                    update(simd, sink, first + line, sum);
                }
            }
        }
    }
}

/// target = base + weight·`slope`, in one line.
#[inline(always)]
fn update<S: Simd>(simd: S, Sink { target, base, weight }: &mut Sink, line: usize, slope: Wide<S>) {
    prefetch(target.as_flattened(), (line + AHEAD) * MAX_LANES);
    let start = match base {
        Some(base) => {
            prefetch(base.as_flattened(), (line + AHEAD) * MAX_LANES);
            &base[line]
        }
        None => &target[line],
    };
    slope.mul_add(Wide::splat(simd, *weight), Wide::load(simd, start)).store(&mut target[line]);
}

/// A cell and its [`Relaxed`] factors, in lines.
struct Relaxation<'a> {
    f: &'a [Line],
    form: Form,
    columns: [&'a [Line]; 2],
    rows: &'a [[f64; 2]],
}

impl<'a> Relaxation<'a> {
    #[inline(always)]
    fn new(f: &'a [Line], Relaxed { form, columns, rows }: Relaxed<'a>, count: usize) -> Self {
        Self { f, form, columns: columns.map(|factor| &factor.as_chunks().0[..count]), rows }
    }

    /// What its [`Form`] stands for in one line.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, line: usize, column: usize, row: usize) -> Wide<S> {
        let f = Wide::load(simd, &self.f[line]);
        let (along_x, across) =
            (Wide::load(simd, &self.columns[0][column]), Wide::splat(simd, self.rows[row][0]));
        match self.form {
            Form::Step { kept } => along_x.mul_add(across, f * Wide::splat(simd, kept)),
            Form::Term { rate } => {
                let of_rows = along_x * Wide::splat(simd, self.rows[row][1]);
                let correction = Wide::load(simd, &self.columns[1][column]).mul_add(across, of_rows);
                along_x.mul_add(across, -f).mul_add(Wide::splat(simd, rate), correction)
            }
        }
    }
}

//! Arrays drawn behind the series.

use super::geometry::Point;

/// Values on cells that tile a rectangle.
#[derive(Clone, Debug)]
pub struct Raster<T> {
    pub(super) extent: [[f64; 2]; 2],
    shape: [usize; 2],
    /// The edges of the cells along each axis; none if the cells are equal.
    faces: [Vec<f64>; 2],
    pub(super) values: Vec<T>,
}

impl<T: Copy> Raster<T> {
    /// `[nx, ny]` cells between the outer edges `x` and `y`. Cell (i, j), counted from the lower
    /// left, holds `values[i * ny + j]`: the order of a row-major array indexed by `[x, y]`.
    pub fn new(x: [f64; 2], y: [f64; 2], shape: [usize; 2], values: impl Into<Vec<T>>) -> Self {
        Self { extent: [x, y], shape, faces: Default::default(), values: values.into() }
    }

    /// The same for the cells between these ascending edges along x and y.
    pub fn between(faces: [Vec<f64>; 2], values: impl Into<Vec<T>>) -> Self {
        let ends =
            |faces: &Vec<f64>| [faces.first(), faces.last()].map(|end| end.copied().unwrap_or(f64::NAN));
        let extent = faces.each_ref().map(ends);
        let shape = faces.each_ref().map(|faces| faces.len().saturating_sub(1));
        Self { extent, shape, faces, values: values.into() }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let ([nx, ny], count) = (self.shape, self.values.len());
        if nx.checked_mul(ny) != Some(count) {
            return Err(format!("a raster has {count} values for {nx} × {ny} cells; give one for each cell"));
        }
        if !self.faces.iter().all(|faces| faces.is_sorted_by(|a, b| a < b)) {
            return Err("a raster has edges that do not ascend; give them in increasing order".into());
        }
        match self.extent.iter().find(|[low, high]| !(low < high && (high - low).is_finite())) {
            Some(edges) => Err(format!("a raster spans {edges:?}; give finite edges in increasing order")),
            None => Ok(()),
        }
    }

    /// The position in units of cells, if it is on the raster.
    fn locate(&self, point: Point) -> Option<Point> {
        let fraction =
            [0, 1].map(|k| (point[k] - self.extent[k][0]) / (self.extent[k][1] - self.extent[k][0]));
        let inside = !self.values.is_empty() && fraction.iter().all(|f| (0.0..=1.0).contains(f));
        let along = |k: usize| match &self.faces[k][..] {
            [] => fraction[k] * self.shape[k] as f64,
            faces => {
                let cell = faces[1..self.shape[k]].partition_point(|&face| face <= point[k]);
                cell as f64 + (point[k] - faces[cell]) / (faces[cell + 1] - faces[cell])
            }
        };
        inside.then(|| [0, 1].map(along))
    }

    /// The value of the cell nearest to a position in units of cells.
    fn cell(&self, position: Point) -> T {
        let [i, j] = [0, 1].map(|k| (position[k] as usize).min(self.shape[k] - 1));
        self.values[i * self.shape[1] + j]
    }

    pub(super) fn at(&self, point: Point) -> Option<T> {
        self.locate(point).map(|position| self.cell(position))
    }
}

impl Raster<bool> {
    /// Whether a point is in the region. Bilinear interpolation cuts the corners off the cells.
    pub(super) fn covers(&self, point: Point) -> Option<bool> {
        let [x, y] = self.locate(point)?.map(|position| position - 0.5);
        let (i, j) = (x.floor(), y.floor());
        let value = |i, j| f64::from(self.cell([i, j]));
        let column = |i| value(i, j) * (j + 1.0 - y) + value(i, j + 1.0) * (y - j);
        Some(column(i) * (i + 1.0 - x) + column(i + 1.0) * (x - i) >= 0.5)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Background {
    ColorMap(Raster<f64>),
    Region(Raster<bool>),
}

impl Background {
    pub(super) fn extent(&self) -> [[f64; 2]; 2] {
        match self {
            Self::ColorMap(raster) => raster.extent,
            Self::Region(raster) => raster.extent,
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match self {
            Self::ColorMap(raster) => raster.check(),
            Self::Region(raster) => raster.check(),
        }
    }
}

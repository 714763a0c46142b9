//! Arrays drawn behind the series.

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

    /// The position along an axis in units of cells, if it is on the raster.
    fn locate(&self, axis: usize, at: f64) -> Option<f64> {
        let [low, high] = self.extent[axis];
        let fraction = (at - low) / (high - low);
        let inside = !self.values.is_empty() && (0.0..=1.0).contains(&fraction);
        inside.then(|| match &self.faces[axis][..] {
            [] => fraction * self.shape[axis] as f64,
            faces => {
                let cell = faces[1..self.shape[axis]].partition_point(|&face| face <= at);
                cell as f64 + (at - faces[cell]) / (faces[cell + 1] - faces[cell])
            }
        })
    }

    /// What the cell nearest to a position in units of cells adds to an index of the values.
    fn offset(&self, axis: usize, position: f64) -> usize {
        (position as usize).min(self.shape[axis] - 1) * [self.shape[1], 1][axis]
    }

    /// The cell at a place along an axis. Those of the two axes add up to an index of the values.
    pub(super) fn cell_along(&self, axis: usize, at: f64) -> Option<usize> {
        Some(self.offset(axis, self.locate(axis, at)?))
    }
}

/// The two cells around a place on an axis, each with its weight in linear interpolation.
pub(super) type Between = [(usize, f64); 2];

impl Raster<bool> {
    pub(super) fn cells_around(&self, axis: usize, at: f64) -> Option<Between> {
        let position = self.locate(axis, at)? - 0.5;
        let below = position.floor();
        Some([
            (self.offset(axis, below), below + 1.0 - position),
            (self.offset(axis, below + 1.0), position - below),
        ])
    }

    /// Whether a point is in the region. Bilinear interpolation cuts the corners off the cells.
    pub(super) fn covers(&self, along_x: Between, along_y: Between) -> bool {
        let column =
            |i: usize| along_y.iter().map(|(j, weight)| f64::from(self.values[i + j]) * weight).sum::<f64>();
        along_x.iter().map(|&(i, weight)| column(i) * weight).sum::<f64>() >= 0.5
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

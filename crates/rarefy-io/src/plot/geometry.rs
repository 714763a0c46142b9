//! Rectangles, clipping and dashes in the plane.

pub(super) type Point = [f64; 2];
pub(super) type Segment = [Point; 2];

/// A rectangle with its sides along the axes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) min: Point,
    pub(super) max: Point,
}

impl Rect {
    pub(super) fn new(min: Point, size: [f64; 2]) -> Self {
        Self { min, max: [min[0] + size[0], min[1] + size[1]] }
    }

    pub(super) fn size(&self) -> [f64; 2] {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }

    pub(super) fn grown(&self, by: f64) -> Self {
        Self { min: self.min.map(|v| v - by), max: self.max.map(|v| v + by) }
    }

    pub(super) fn contains(&self, point: Point) -> bool {
        (0..2).all(|k| self.min[k] <= point[k] && point[k] <= self.max[k])
    }

    /// The part of a segment inside, or `None` if there is none or an end is not finite.
    pub(super) fn clip(&self, mut segment: Segment) -> Option<Segment> {
        for k in 0..2 {
            let [a, b] = segment;
            let misses = a[k].max(b[k]) < self.min[k] || a[k].min(b[k]) > self.max[k];
            if misses || !segment.as_flattened().iter().all(|v| v.is_finite()) {
                return None;
            }
            for end in &mut segment {
                let edge = end[k].clamp(self.min[k], self.max[k]);
                if edge != end[k] {
                    // Starting from the nearer end keeps precision when the other is far away.
                    let (near, far) = if (a[k] - edge).abs() < (b[k] - edge).abs() { (a, b) } else { (b, a) };
                    *end = between([near, far], (edge - near[k]) / (far[k] - near[k]));
                    end[k] = edge;
                }
            }
        }
        segment.iter().all(|&end| self.grown(1.0).contains(end)).then_some(segment)
    }
}

pub(super) fn length([a, b]: Segment) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

fn between([a, b]: Segment, fraction: f64) -> Point {
    [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
}

/// Cuts a path into dashes, carrying the pattern from each segment to the next.
pub(super) fn dashes(path: &[Segment]) -> Vec<Segment> {
    const DASH: f64 = 8.0;
    const PERIOD: f64 = 15.0;
    let mut dashes = Vec::new();
    let mut phase = 0.0;
    for &segment in path {
        let length = length(segment);
        let mut start = -phase;
        while length > 0.0 && start < length {
            if start + DASH > 0.0 {
                dashes
                    .push([start.max(0.0), (start + DASH).min(length)].map(|s| between(segment, s / length)));
            }
            start += PERIOD;
        }
        phase = (phase + length) % PERIOD;
    }
    dashes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_keeps_the_direction_of_a_segment() {
        let rect = Rect::new([0.0; 2], [4.0; 2]);
        assert_eq!(rect.clip([[-4.0, 0.0], [4.0, 4.0]]), Some([[0.0, 2.0], [4.0, 4.0]]));
        assert_eq!(rect.clip([[2.0, 1e200], [1.0, 1.0]]), Some([[1.0, 4.0], [1.0, 1.0]]));
        assert_eq!(rect.clip([[-3.0, 3.0], [1.0, 7.0]]), None);
        assert_eq!(rect.clip([[1.0, f64::NAN], [1.0, 1.0]]), None);
    }

    #[test]
    fn dashes_continue_around_a_corner() {
        let path = [[[0.0, 0.0], [4.0, 0.0]], [[4.0, 0.0], [4.0, 16.0]]];
        assert_eq!(dashes(&path), [path[0], [[4.0, 0.0], [4.0, 4.0]], [[4.0, 11.0], [4.0, 16.0]]]);
    }
}

//! Colours that stay distinct under colour blindness.

use plotters::style::RGBColor;

pub(super) const BLACK: RGBColor = RGBColor(0, 0, 0);
pub(super) const WHITE: RGBColor = RGBColor(255, 255, 255);
pub(super) const GRID: RGBColor = RGBColor(232, 232, 232);
pub(super) const BORDER: RGBColor = RGBColor(190, 190, 190);
pub(super) const MASK: RGBColor = RGBColor(205, 205, 205);
pub(super) const REGION: RGBColor = RGBColor(216, 229, 241);
pub(super) const REGION_EDGE: RGBColor = RGBColor(105, 130, 155);

/// Okabe and Ito's palette, with indigo and grey for its yellow and black. It repeats after eight.
pub(super) fn palette(index: usize) -> RGBColor {
    const COLORS: [u32; 8] = [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x888888];
    let [_, r, g, b] = COLORS[index % COLORS.len()].to_be_bytes();
    RGBColor(r, g, b)
}

/// Viridis at a fraction of its range, interpolated between nine samples.
pub(super) fn viridis(fraction: f64) -> RGBColor {
    const STOPS: [u32; 9] =
        [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
    let position = fraction.clamp(0.0, 1.0) * 8.0;
    let index = (position as usize).min(7);
    let weight = position - index as f64;
    let (a, b) = (STOPS[index].to_be_bytes(), STOPS[index + 1].to_be_bytes());
    let mix = |k: usize| (f64::from(a[k]) * (1.0 - weight) + f64::from(b[k]) * weight).round() as u8;
    RGBColor(mix(1), mix(2), mix(3))
}

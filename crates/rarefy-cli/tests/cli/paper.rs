//! `rarefy paper`.

use crate::sandbox::Sandbox;

#[test]
fn both_figures_are_drawn_beside_their_data() {
    let sandbox = Sandbox::new();
    let stdout = sandbox.succeeds("paper --set space.x.cells=20");
    for figure in ["sod.png", "shock-bubble.png"] {
        assert!(stdout.contains(figure) && sandbox.is_png(&format!("out/paper/{figure}")), "{stdout}");
    }
    for case in ["sod", "sod-transitional", "sod-rarefied"] {
        assert_eq!(sandbox.column(&format!("out/paper/{case}/final.csv"), "qx").len(), 20);
    }
    let bubble = |file| sandbox.read(&format!("out/paper/shock-bubble/{file}"));
    assert_eq!(bubble("frame_0004.csv"), bubble("final.csv"));
}

//! The published results, over several seeds. `docs/literature.md` shows them.

use crate::support::Folder;

#[test]
fn couzins_three_scenes_land_in_their_phases() {
    let folder = Folder::new();
    for (scene, phase) in [("swarm", "swarm"), ("torus", "milling"), ("parallel", "polar")] {
        folder.json(&format!("sweep couzin-{scene} --seeds 4 --warm-up 1500 --every 20"));
        let rows = folder.rows("sweep.csv");
        assert!(rows.len() == 4 && rows.iter().all(|row| row.text("phase") == phase), "{rows:?}");
    }
}

#[test]
fn a_large_swarm_keeps_the_spacing_of_an_exact_search() {
    let spacing = |flags: &str| {
        let report =
            Folder::new().json(&format!("run couzin-swarm --fish 2000 --steps 150 {flags}"));
        (report["nearest_neighbour"].as_f64().unwrap(), report["over_budget"].as_u64().unwrap())
    };
    let [(exact, none), (sampled, many)] = ["", "--set flock.budget=512"].map(spacing);
    assert!(none == 0 && many > 1900, "{none} and {many} fish sampled");
    assert!(
        (exact / 1.26 - 1.0).abs() < 0.05 && (sampled / exact - 1.0).abs() < 0.05,
        "{sampled} against {exact}"
    );
}

#[test]
fn a_school_mills_as_its_zone_widens_but_not_as_it_narrows() {
    let folder = Folder::new();
    for seed in 1..=3 {
        folder.json(&format!("run couzin-memory --seed {seed} --every 50 --metrics m.csv"));
        let rows = folder.rows("m.csv");
        let [rising, falling] = [&rows[..120], &rows[120..]].map(|leg| {
            let shared = Vec::from_iter(
                leg.iter().filter(|row| (2.0..3.0).contains(&row.number("flock.orientation"))),
            );
            shared.iter().map(|row| row.number("rotation")).sum::<f64>() / shared.len() as f64
        });
        assert!(rising > 0.65 && falling < 0.35, "seed {seed}: {rising}, {falling}");
    }
}

#[test]
fn vicseks_order_falls_with_noise_as_the_manual_tabulates() {
    let folder = Folder::new();
    folder.json("sweep vicsek --set flock.noise=1:5 --seeds 3 --every 20");
    for (seeds, expected) in folder.rows("sweep.csv").chunks(3).zip([0.94, 0.79, 0.54, 0.20, 0.06])
    {
        let mean = seeds.iter().map(|row| row.number("polarisation")).sum::<f64>() / 3.0;
        assert!((mean - expected).abs() < 0.08, "{mean} for {expected}");
    }
}

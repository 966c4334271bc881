//! What the legend and the labels say.

use glam::Vec3;

use super::activity::BOIDS_PER_USER;
use super::entities::{Entity, EntityTable, Region};
use super::player::FeedPlayer;
use super::view::ViewKind;
use crate::Scene;

/// The limits on a name and on the cause of stale data, in characters.
const MAX_NAME: usize = 36;
const MAX_CAUSE: usize = 90;

#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Corner,
    Site(u32),
    Point(Vec3),
}

#[derive(Clone, Debug)]
pub(super) struct Caption {
    pub text: String,
    pub is_alarming: bool,
    pub anchor: Anchor,
}

/// The legend and then the labels, with those that matter most first.
pub(super) fn of(scene: &Scene, player: &FeedPlayer) -> Vec<Caption> {
    let (FeedPlayer { view, table, .. }, drawing) = (player, &scene.presentation.drawing);
    let most = drawing.labels as usize;
    let (figures, key, labels) = match &view.kind {
        ViewKind::Sites(_) => {
            let mut sites =
                Vec::from_iter((0..).zip(&table.entities).filter(|(_, site)| site.is_present));
            let rank = |(index, site): &(u32, &Entity)| {
                (!site.is_down, !site.traffic.unwrap_or(0.0).to_bits(), *index)
            };
            keep_first(&mut sites, most, rank);
            let label = |&(index, site): &(u32, &Entity)| Caption {
                text: cut(&site.name, MAX_NAME),
                is_alarming: site.is_down,
                anchor: Anchor::Site(index),
            };
            let key = "Larger: more traffic\nFaster: quicker to respond\nBelly up: down";
            (count_sites(table), key, Vec::from_iter(sites.iter().map(label)))
        }
        ViewKind::Activity(activity) => {
            let mut pages = Vec::from_iter((0..).zip(&table.regions));
            keep_first(&mut pages, most, |(index, page)| (!page.events, *index));
            let above = Vec3::new(0.0, 0.5, -0.9) * activity.radius() as f32;
            let label = |&(index, page): &(u32, &Region)| Caption {
                text: cut(&page.name, MAX_NAME),
                is_alarming: false,
                anchor: Anchor::Point(activity.region_centre(index).as_vec3() + above),
            };
            let key = "Eight fish: one user, faster when busy\nSmall lights: a page's history\n\
                Large lights: assets created";
            let mut figures = format!("{} active", table.fish / BOIDS_PER_USER);
            if table.unusable.count > 0 {
                figures += &format!(", {} unusable events", table.unusable.count);
            }
            (figures, key, pages.iter().map(label).collect())
        }
    };
    let stale = player.status().stale;
    let warning =
        stale.as_ref().map_or(String::new(), |why| format!("\nSTALE: {}", cut(why, MAX_CAUSE)));
    let legend = Caption {
        text: format!("{}: {figures}{warning}\n{key}", cut(&view.feed.title(), MAX_NAME)),
        is_alarming: stale.is_some(),
        anchor: Anchor::Corner,
    };
    drawing.has_legend.then_some(legend).into_iter().chain(labels).collect()
}

/// Says how many sites are up and down, and how many have had no status.
fn count_sites(table: &EntityTable) -> String {
    let count = |test: fn(&Entity) -> bool| {
        table.entities.iter().filter(|site| site.is_present && test(site)).count()
    };
    let up = count(|site| !site.is_down && !site.is_unknown);
    let known = format!("{up} up, {} down", count(|site| site.is_down));
    match count(|site| site.is_unknown) {
        0 => known,
        unknown => format!("{known}, {unknown} unknown"),
    }
}

/// Leaves the `most` items of lowest rank, in order.
fn keep_first<T, K: Ord>(items: &mut Vec<T>, most: usize, rank: impl Fn(&T) -> K) {
    if items.len() > most {
        items.select_nth_unstable_by_key(most, &rank);
        items.truncate(most);
    }
    items.sort_by_key(rank);
}

/// Text on one line, cut to at most `longest` characters.
fn cut(text: &str, longest: usize) -> String {
    let printable = text.chars().map(|c| if c.is_control() || c.is_whitespace() { ' ' } else { c });
    printable.take(longest).chain(text.chars().nth(longest).map(|_| '…')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Overrides;
    use crate::dataviz::view::DataView;

    #[test]
    fn a_site_is_not_counted_as_up_until_a_row_says_so() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let rows = "name,status,time\na,up,0\nb,down,0\nc,paused,0\n\
            a,paused,1\nb,paused,1\nc,paused,1\nc,up,2\nc,paused,3\n";
        std::fs::write(&file, rows).unwrap();
        let feed = Some(file.path().display().to_string());
        let scene = Scene::load("sites", &Overrides { feed, ..Overrides::default() }).unwrap();
        let mut player = FeedPlayer::new(DataView::of(&scene.model).unwrap());
        player.table = EntityTable::at_start(&player.view, 1.0);
        for (step, expected) in [
            (0, "1 up, 1 down, 1 unknown"),
            (1, "1 up, 1 down, 1 unknown"),
            (2, "2 up, 1 down"),
            (3, "2 up, 1 down"),
        ] {
            player.play(step, 1.0);
            // A checkpoint stores the table in this way.
            let stored = serde_json::to_string(&player.table).unwrap();
            player.rewind(serde_json::from_str(&stored).unwrap());
            let legend = of(&scene, &player).remove(0).text;
            assert_eq!(legend.lines().next().unwrap().split_once(": ").unwrap().1, expected);
        }
    }
}

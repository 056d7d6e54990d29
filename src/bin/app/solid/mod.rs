//! The picture of a three-variable model.

mod drawing;
mod scene;
mod story;
mod turning;

pub use drawing::Sight;
pub use scene::Scene;
pub use turning::Stand;

use crate::controls::{brief, stepper};
use crate::picture::{Lesson, Props, fixed, optimum, zoom_buttons};
use crate::plot::{Labels, capture, circle, pointer_in, saving, use_size};
use crate::run::Shown;
use leeway::internal::geometry::solid::cross_section;
use leeway::internal::geometry::{Owner, Solid, Space, Spot, Wall, same_spot};
use leeway::internal::model::Interval;
use turning::Turning;
use yew::prelude::*;

/// More vertices than these get no values beside them.
const MOST_LABELLED: usize = 30;

/// What is drawn besides the region.
struct Extras {
    scene: Scene,
    /// What a tree node's branches or a lesson's cuts leave, with its walls.
    part: Option<(Solid, Vec<Wall>)>,
    level: Vec<Spot>,
    sheets: Vec<(Wall, Vec<Spot>)>,
}

impl Extras {
    fn of(shown: &Shown, node: Option<usize>, lesson: Option<&Lesson>) -> Option<Self> {
        let (outline, report) = (shown.outline(), shown.solved()?);
        let space = outline.space.as_ref()?;
        let walk = lesson.iter().flat_map(|lesson| fixed(&lesson.walk));
        let scene = Scene::of(
            space,
            [0, 1, 2].map(|axis| outline.variables[axis].integer),
            &walk.chain(optimum(report)).collect::<Vec<_>>(),
        );
        let branches = shown
            .record()
            .zip(node)
            .into_iter()
            .flat_map(|(record, node)| record.tree.path(node))
            .filter(|branch| branch.variable < 3);
        let cuts = lesson
            .iter()
            .flat_map(|lesson| &lesson.cuts)
            .filter_map(|(normal, limit)| Some(Wall::unnamed(normal[..].try_into().ok()?, *limit)));
        let added = branches.map(|branch| Wall::across(branch.variable, branch.side, branch.value)).chain(cuts);
        let walls: Vec<Wall> = space.walls.iter().copied().chain(added).collect();
        let part = (walls.len() > space.walls.len()).then(|| (Solid::of(&walls, scene.cage), walls));
        let around = |spot: Spot| {
            [0, 1, 2].map(|axis| Interval::new(-0.17, 0.17).scaled(scene.cage[axis].width()).shifted(spot[axis]))
        };
        let level = optimum(report)
            .zip(report.objective)
            .map(|(spot, value)| cross_section(&Wall::unnamed(space.costs, value - space.offset), &[], around(spot)));
        let conflict = report.conflict.iter().flatten().filter(|member| !member.is_bound);
        let sheets = conflict.filter_map(|member| {
            space.walls.iter().find(|wall| wall.owner == Owner::Row(member.index) && wall.side == member.side)
        });
        let bounds: Vec<Wall> =
            space.walls.iter().copied().filter(|wall| matches!(wall.owner, Owner::Variable(_))).collect();
        let sheets = sheets.map(|wall| (*wall, cross_section(wall, &bounds, scene.cage))).collect();
        Some(Self {
            part,
            level: level.filter(|_| node.is_none() && lesson.is_none()).unwrap_or_default(),
            sheets,
            scene,
        })
    }
}

fn marked(sight: &Sight, space: &Space, spot: Spot, [mark, label]: [&'static str; 2], labels: &mut Labels) -> Html {
    let pixel = sight.pixel(spot);
    labels.avoid(pixel, 0.45 * sight.size.em);
    labels.near(label, &story::describe(space, spot), pixel, sight.outwards(pixel));
    circle(mark, pixel, 0.42 * sight.size.em)
}

fn draw(props: &Props, space: &Space, extras: &Extras, sight: &Sight, chosen: Option<Spot>) -> Html {
    let (outline, scene, em, mut labels) = (props.shown.outline(), &extras.scene, sight.size.em, sight.labels());
    let best = props.shown.solved().and_then(optimum::<3>);
    let of_node = props
        .shown
        .record()
        .zip(props.node)
        .and_then(|(record, node)| Spot::try_from(&record.tree.nodes[node].values[..]).ok());
    let trails =
        props.lesson.as_ref().map(|lesson| lesson.trails(scene.cage, &|spot| sight.pixel(spot), em, &mut labels));
    let is_other = |spot: &Spot| !best.is_some_and(|best| same_spot(best, *spot));
    let pointed = chosen
        .or(of_node)
        .filter(is_other)
        .map(|spot| marked(sight, space, spot, ["node-solution", "of-node"], &mut labels));
    let summit = best.map(|spot| match props.lesson {
        Some(_) => circle("optimum", sight.pixel(spot), 0.42 * em),
        None => marked(sight, space, spot, ["optimum", "optimal"], &mut labels),
    });
    let axes = sight.axes([0, 1, 2].map(|axis| &outline.variables[axis].name[..]), &mut labels);
    sight.name_faces(&space.walls, |row| &outline.rows[row].name, &mut labels);
    let mut dots = [String::new(), String::new()];
    for &spot in scene.vertices.iter().filter(|spot| is_other(spot)) {
        let (pixel, is_hidden) = (sight.pixel(spot), sight.hides(&scene.solid, spot));
        dots[usize::from(is_hidden)] += &format!("M{}h0", crate::plot::points([pixel]));
        if !is_hidden
            && scene.vertices.len() <= MOST_LABELLED
            && extras.part.is_none()
            && props.lesson.is_none()
            && Some(spot) != chosen
        {
            let mut label = |label: &str| labels.near("corner", label, pixel, sight.outwards(pixel));
            let _ =
                (scene.vertices.len() <= 12 && sight.size.width > 30.0 * em && label(&story::describe(space, spot)))
                    || (space.costs != [0.0; 3] && label(&brief(space.objective(spot))));
        }
    }
    let sheets: Html = extras
        .sheets
        .iter()
        .map(|(wall, corners)| {
            if let (Owner::Row(row), Some(&corner)) = (wall.owner, corners.first()) {
                labels.near(crate::controls::colour(row), &outline.rows[row].name, sight.pixel(corner), [1.0, -1.0]);
            }
            sight.sheet(wall, corners)
        })
        .collect();
    let ([seen, hidden], ticks) = (dots, sight.ticks(&mut labels));
    html! {
        <>
            <g>{ axes }{ ticks }{ sheets }</g>
            { sight.solid(if extras.part.is_some() { "faded" } else { "" }, &scene.solid, &space.walls) }
            <g>{ for extras.part.iter().map(|(solid, walls)| sight.solid("node-part", solid, walls)) }</g>
            { sight.lattice() }{ sight.polygon("level-plane", &extras.level) }
            <g class="marks"><path class="corners hidden" d={hidden} /><path class="corners" d={seen} /><g>{ for summit }{ for pointed }</g>{ for trails }</g>
            { labels.finish() }
        </>
    }
}

#[component]
pub fn SolidPicture(props: &Props) -> Html {
    let (Props { desk, shown, node, lesson, .. }, (element, size)) = (props, use_size());
    let (turning, redraw) = (use_mut_ref(Turning::default), use_force_update());
    let extras = use_memo((shown.clone(), *node, lesson.clone()), |(shown, node, lesson)| {
        Extras::of(shown, *node, lesson.as_ref())
    });
    let (Some(parts), Some(space), Some(report)) = (&*extras, &shown.outline().space, shown.solved()) else {
        return Html::default();
    };
    let (stand, is_turning) =
        (turning.borrow().stand.unwrap_or_else(|| Stand::read(desk)), turning.borrow().stand.is_some());
    let (vertices, is_alone) = (&parts.scene.vertices, node.is_none() && lesson.is_none() && !props.is_beside);
    let number = desk
        .view("vertex")
        .and_then(|number| number.parse().ok())
        .filter(|&number| is_alone && number <= vertices.len())
        .unwrap_or(0usize);
    let chosen = number.checked_sub(1).map(|index| vertices[index]);

    let onpointerdown = {
        let (turning, element) = (turning.clone(), element.clone());
        Callback::from(move |event: PointerEvent| {
            if event.button() == 0 {
                capture(&element, &event);
                turning.borrow_mut().press(stand, event.pointer_id(), pointer_in(&element, &event));
            }
        })
    };
    let onpointermove = {
        let (turning, element, redraw) = (turning.clone(), element.clone(), redraw.clone());
        Callback::from(move |event: PointerEvent| {
            let has_moved = turning.borrow_mut().drag(event.pointer_id(), pointer_in(&element, &event));
            has_moved.then(|| redraw.force_update());
        })
    };
    let onpointerup = {
        let (extras, element) = (extras.clone(), element.clone());
        desk.on(move |desk, event: PointerEvent| {
            let is_click = turning.borrow_mut().release(desk);
            if let Some((extras, size)) = Option::as_ref(&extras).zip(size).filter(|_| is_click && is_alone) {
                let (sight, [x, y]) =
                    (Sight::new(&extras.scene, size, stand.eye, stand.zoom), pointer_in(&element, &event));
                let distances = extras
                    .scene
                    .vertices
                    .iter()
                    .map(|&spot| sight.pixel(spot))
                    .map(|pixel| (pixel[0] - x).hypot(pixel[1] - y));
                let nearest = distances
                    .enumerate()
                    .min_by(|a, b| a.1.total_cmp(&b.1))
                    .filter(|nearest| nearest.1 < 1.5 * size.em);
                desk.set_view("vertex", nearest.map(|nearest| (nearest.0 + 1).to_string()));
            }
            redraw.force_update();
        })
    };
    let onkeydown = desk.on(move |desk, event: KeyboardEvent| {
        if let Some(stand) = stand.after_key(&event.key()).filter(|_| !event.ctrl_key() && !event.meta_key()) {
            event.prevent_default();
            stand.write(desk);
        }
    });
    let onwheel = desk.on(move |desk, event: WheelEvent| {
        event.prevent_default();
        stand.moved([0.0; 2], 1.0 / crate::picture::wheel_factor(&event)).write(desk);
    });
    let zoom = desk.on(move |desk, factor: f64| stand.moved([0.0; 2], 1.0 / factor).write(desk));
    let summary = story::summary(space, &parts.scene.solid, vertices.len(), report);
    html! {
        <>
            <div class={classes!("canvas", "picture", "solid", is_turning.then_some("turning"))} ref={&element} {onpointermove} onpointercancel={onpointerup.clone()} {onpointerup}>
                if let Some(size) = size {
                    <svg role="img" tabindex="0" aria-label={format!("{summary} The arrow keys turn it.")} {onpointerdown} {onkeydown} {onwheel}>
                        { draw(props, space, parts, &Sight::new(&parts.scene, size, stand.eye, stand.zoom), chosen) }
                    </svg>
                    <div class="zoom">{ zoom_buttons(&zoom, desk.on(|desk, _| Stand::USUAL.write(desk))) }</div>
                    { saving() }
                }
            </div>
            if is_alone {
                if !vertices.is_empty() { <div class="controls">{ stepper(desk, "vertex", "Vertex", number, 0..=vertices.len()) }</div> }
                <p class="caption story" aria-live="polite">{ chosen.map_or(format!("{summary} Drag to turn it, and choose a vertex to see its basis."), |spot| story::vertex(space, shown.outline(), spot)) }</p>
            }
        </>
    }
}

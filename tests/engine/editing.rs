use leeway::internal::notation::{self, edit::Editor};

fn with_limit_shifted(text: &str, change: f64) -> String {
    let written = notation::read(text).model.rows[0].written;
    let mut editor = Editor::new(text).following_parameters();
    editor.shift_side(written.high.or(written.low).unwrap(), change);
    let edited = editor.finish();
    let limit = |text| notation::read(text).model.program.rhs(0);
    assert!(crate::is_near(limit(&edited), limit(text) + change, 1e-12), "{edited}");
    edited
}

#[test]
fn a_limit_is_rewritten_where_it_was_typed() {
    for (before, change, after) in [
        ("r: x + y <= 4  # note", 1.5, "r: x + y <= 5.5  # note"),
        ("r: 4 >= x + y", -6.0, "r: -2 >= x + y"),
        ("r: x >= y - 1", 3.0, "r: x >= y + 2"),
        ("r: x + 2 <= y", -1.0, "r: x + 2 <= y - 1"),
        ("r: 1 <= x + y <= 1/3 + 2", 1.0, "r: 1 <= x + y <= 1/3 + 3"),
        ("param h = 18\nr: x <= h", 2.0, "param h = 20\nr: x <= h"),
        ("param h = 18\nr: x <= 2 h", 0.1, "param h = 18\nr: x <= 2 h + 0.1"),
    ] {
        assert_eq!(with_limit_shifted(before, change), after);
    }
}

#[test]
fn costs_are_rewritten_in_the_authors_style() {
    for (before, after) in [
        ("max 3x + y", "max 4x - 2 y"),
        ("max z = -x + 4*y + 7", "max z = 0 x + y + 7"),
        ("param p = 1\nmax p x; x + y <= 1", "param p = 2\nmax p x - 3 y; x + y <= 1"),
    ] {
        let mut editor = Editor::new(before).following_parameters();
        editor.shift_cost("x", 1.0);
        editor.shift_cost("y", -3.0);
        assert_eq!(editor.finish(), after);
    }
}

#[test]
fn a_new_set_replaces_the_old_one_and_nothing_else() {
    let with_set = |text| {
        let mut editor = Editor::new(text);
        editor.set_uncertain(&["cost(x) +- 10%".to_owned()]);
        editor.finish()
    };
    assert_eq!(with_set("max x\n\n"), "max x\n\nuncertain\n  cost(x) +- 10%\n");
    assert_eq!(
        with_set("max x\nuncertain:\n  cost(x) +- 1\n  # why\nint x\n"),
        "max x\nuncertain\n  cost(x) +- 10%\n  # why\nint x\n"
    );
}

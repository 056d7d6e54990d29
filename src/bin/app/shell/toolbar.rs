//! The bar at the top, with its notices and dialogs.

use super::dialogs::{self, Dialog};
use super::session::{Notice, Session};
use crate::bridge::{self, window};
use crate::controls::button;
use crate::shelf;
use leeway::internal::formats::Format;
use web_sys::HtmlDialogElement;
use yew::prelude::*;

const THEME_KEY: &str = "leeway.v1.theme";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub session: Session,
    /// That of the text, as last read.
    pub format: Format,
}

#[component]
pub fn Toolbar(Props { session, format }: &Props) -> Html {
    let (dialog, element) = (use_state(|| None::<Dialog>), use_node_ref());
    use_effect_with(*dialog, {
        let element = element.clone();
        move |dialog| match element.cast::<HtmlDialogElement>() {
            Some(element) if dialog.is_some() => _ = element.show_modal(),
            Some(element) => element.close(),
            None => {}
        }
    });
    // Whether the scheme is the opposite of the system's.
    let inverted = use_state(|| {
        shelf::local().and_then(|storage| storage.get_item(THEME_KEY).ok()?).is_some_and(|theme| theme == "inverted")
    });
    use_effect_with(*inverted, |&inverted| {
        window()
            .document()
            .and_then(|page| page.document_element())
            .inspect(|root| root.set_class_name(if inverted { "inverted" } else { "" }));
    });
    let invert = Callback::from(move |_| {
        shelf::local()
            .and_then(|storage| storage.set_item(THEME_KEY, if *inverted { "system" } else { "inverted" }).ok());
        inverted.set(!*inverted);
    });

    let show = |wanted: Option<Dialog>| {
        let dialog = dialog.setter();
        Callback::from(move |()| dialog.set(wanted))
    };
    // The name lets the whole page reopen a dialog that was asked of the light one.
    let opener = |wanted: Dialog| {
        let (name, class) = (wanted.name(), classes!((wanted == Dialog::Share).then_some("primary")));
        html! { <button type="button" {class} data-opens={name} onclick={show(Some(wanted)).reform(|_| ())}>{ name }</button> }
    };
    let desk = &session.desk;
    let step = |forwards: bool| desk.on(move |desk, _| _ = desk.editor.get().inspect(|editor| editor.step(forwards)));
    let extension = format.describe().2;
    let save = desk.on(move |desk, _| {
        bridge::download(&format!("{}.{extension}", desk.document().stem()), desk.text());
        desk.document().files.iter().for_each(|(name, text)| bridge::download(name, text));
    });
    let dismiss = {
        let notice = session.notice.setter();
        Callback::from(move |_| notice.set(None))
    };
    html! {
        <header>
            <div class="toolbar">
                <h1><img src="icon.svg" alt="" />{ "Leeway" }</h1>
                { opener(Dialog::Examples) }
                { opener(Dialog::Open) }
                { button("Save", save) }
                { button("Undo", step(false)) }
                { button("Redo", step(true)) }
                <span class="spacer" />
                <button type="button" class="presenting" onclick={desk.on(|desk, _| desk.set_view("present", Some("on".to_owned())))}>{ "Present" }</button>
                { opener(Dialog::Guide) }
                { opener(Dialog::Options) }
                <button type="button" aria-label="Switch between light and dark" onclick={invert}>{ "◐" }</button>
                { opener(Dialog::Share) }
            </div>
            if let Some(notice) = (*session.notice).clone() {
                <div class="notice" role="alert">
                    { match notice {
                        Notice::Problem(message) => html! { <span>{ message }</span> },
                        Notice::NewVersion(apply) => html! {
                            <><span>{ "A new version of Leeway is ready." }</span>{ button("Reload", Callback::from(move |_| bridge::call(&apply))) }</>
                        },
                    } }
                    { button("Dismiss", dismiss) }
                </div>
            }
            <dialog ref={element} aria-label={dialog.map(Dialog::name)} onclose={show(None).reform(|_| ())}>
                if let Some(dialog) = *dialog { { dialogs::contents(dialog, session, &show(None)) } }
            </dialog>
        </header>
    }
}

//! The tables that travel with the document.

use crate::bridge;
use crate::desk::{Change, Desk};
use leeway::internal::model::number::counted;
use yew::prelude::*;

pub fn attachments(desk: &Desk) -> Html {
    let line = |(name, text): (&String, &String)| {
        let [saved, removed] = [name.clone(), name.clone()];
        let save = desk.on(move |desk, _| {
            desk.document().files.get(&saved).into_iter().for_each(|text| bridge::download(&saved, text))
        });
        let remove = desk.on(move |desk, _| {
            if bridge::window().confirm_with_message(&format!("Remove {removed} from this model?")).unwrap_or(false) {
                desk.open.dispatch(Change::File(removed.clone(), None));
            }
        });
        html! {
            <div class="controls format">
                { format!("Attached: {name}, {}.", counted(text.lines().count(), "line")) }
                <button type="button" class="quiet" aria-label={format!("Download {name}")} onclick={save}>{ "Download" }</button>
                <button type="button" class="quiet" aria-label={format!("Remove {name}")} onclick={remove}>{ "Remove" }</button>
            </div>
        }
    };
    desk.document().files.iter().map(line).collect()
}

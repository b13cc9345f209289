//! Prints the result of `plan` for a terminal.

use super::page::{BOLD, COMMAND, DIM, GOOD, PLAIN, Page, WARN, left, right};
use super::patch;
use crate::report::content::plan::{COLUMNS, cells};
use crate::report::content::{Roadmap, phrases, rewrites};
use crate::support::words::count;
use crate::upgrade::plan::Price;

pub fn write(page: &mut Page, roadmap @ &Roadmap { plan, report, view, score, has_details }: &Roadmap) {
    let prices = &plan.prices;
    for price in prices.iter().rev().filter(|price| has_details && !price.errors.is_empty()) {
        page.heading(format!("{}: {}", price.flag.name(), count(price.errors.len(), "new error")));
        for (error, _) in &price.errors {
            page.indent(2).put(PLAIN, roadmap.error_line(error)).put(DIM, format!("  {}", error.code)).end();
            page.paragraph(4, DIM, error.headline());
        }
    }
    page.gap().put(BOLD, format!("Flags to turn on for preset {}", report.preset.name));
    page.put(DIM, format!(" · now {} {}", phrases::grades(score), phrases::score(score))).end().gap();
    if prices.is_empty() {
        page.paragraph(2, GOOD, "No flag is left to turn on.");
    } else {
        let row = |style, [flag, rest @ ..]: [String; 6]| {
            [left(style, flag)].into_iter().chain(rest.map(|cell| right(style, cell))).collect()
        };
        let style = |price: &Price| price.new_errors().map_or(WARN, |errors| if errors == 0 { GOOD } else { PLAIN });
        let rows = prices.iter().map(|price| row(style(price), cells(price)));
        page.table([row(DIM, COLUMNS.map(str::to_lowercase))].into_iter().chain(rows)).gap();
        for note in roadmap.notes().into_iter().chain(roadmap.measured_with()) {
            page.item(DIM, note);
        }
    }
    for price in prices {
        let causes = price.causes.iter().take(3).map(|cause| rewrites::cause(cause, view));
        page.list(&format!("Main causes for {}", price.flag.name()), PLAIN, causes);
    }
    page.list("Not measured", PLAIN, roadmap.unmeasured());
    patch::left_out(page, &plan.left_out, report, view);
    let free = roadmap.free_gain().map(|gain| {
        let title = format!("Turn on the flags that cause no errors (up to {})", phrases::signed(gain));
        (title, view.command("fix-config", &["--free", "--write"]))
    });
    let cheapest = prices.iter().find(|price| !price.errors.is_empty() && price.on_top_of.is_empty() && !has_details);
    let cheapest = cheapest.map(|price| {
        let title = "See the errors of the flag with the most points per error";
        (title.to_owned(), view.command("plan", &["--only", price.flag.name(), "--details"]))
    });
    let rest = prices.iter().any(|price| !price.errors.is_empty()).then(|| {
        let title = "Turn on the rest, and repair or suppress their errors";
        (title.to_owned(), view.command("adopt", &["--write"]))
    });
    page.section("Next steps", free.into_iter().chain(cheapest).chain(rest), |page, (title, command)| {
        page.paragraph(2, PLAIN, title).indent(4).put(COMMAND, command).end();
    });
}

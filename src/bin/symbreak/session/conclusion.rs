//! Measures and verifies a session's solution, and makes the final report.

use symbreak::catalog::Figures;
use symbreak::{Item, Total, Weight};

use super::Session;
use crate::failure::{Failure, note};
use crate::flags::selects_vertices;
use crate::output::Report;

impl Session {
    /// Completes the solution, warns of suspicious names, verifies the solution if `verifies` is
    /// set, and returns the report. Call this after the last update.
    pub fn conclude(&mut self, verifies: bool) -> Result<Report, Failure> {
        // An implicit engine decides a vertex only when asked. Deciding all vertices is no cost of
        // the updates, so the costs are read before that, and only the result is read afterwards.
        let mut figures: Figures = self.figures();
        // A local search has finished its repairs already, and those belong to the costs.
        if !self.is_local_search() {
            self.owner.complete();
        }
        if self.engine().size() != figures.size {
            let completed: Figures = self.figures();
            figures.size = completed.size;
            figures.weight = completed.weight;
        }

        self.attributes.warn_of_unknown_names(self.owner.names());
        for warning in self.owner.warnings_about_names() {
            note(format_args!("warning: {}: {warning}", self.input_label));
        }
        self.warn_of_missing_costs();
        self.warn_of_skipped_diagonal();
        if verifies {
            self.verify()?;
        }
        Ok(Report {
            engine: self.entry,
            tally: self.tally,
            figures,
            exchanged_bytes: None,
            verified: verifies,
        })
    }

    /// Warns if the least cost was asked for and all edges weigh 1. The reader has then most likely
    /// ignored the column of the costs, because it does not know that column's name.
    fn warn_of_missing_costs(&self) {
        let graph = self.owner.dynamic().graph();
        if self.expects_costs
            && graph.edge_count() > 0
            && graph.weighted_edges().all(|(.., weight)| weight == Weight::ONE)
        {
            note("warning: every edge costs 1; if a column has the costs, give --columns u,v,s");
        }
    }

    /// Warns if an assignment's input had self-loops. They are most likely the diagonal of a matrix whose rows and
    /// columns are numbered alike.
    fn warn_of_skipped_diagonal(&self) {
        if self.entry.needs_sides() && self.tally.self_loops > 0 {
            note(
                "warning: rows that name one vertex twice were skipped; if the two sides are numbered alike, give --bipartite",
            );
        }
    }

    /// Checks the solution. A failure names the rule that is broken and the vertices at fault.
    pub fn verify(&self) -> Result<(), Failure> {
        let Err(violation) = self.owner.dynamic().verify() else { return Ok(()) };
        let mut message: String = format!(
            "verification failed after update {}: {}:",
            self.tally.updates,
            violation.rule()
        );
        for &v in violation.vertices() {
            message += &format!(" {}", self.owner.name(v));
        }
        Err(Failure::Unverified(message))
    }

    /// Returns the figures of the graph and its solution. A set of vertices has a weight only if
    /// vertex weights were given, or came with a saved state.
    pub fn figures(&self) -> Figures {
        let mut figures: Figures = self.owner.dynamic().figures();
        figures.adjustments -= self.setup_adjustments;

        // If every vertex weighs 1, the weight would only repeat the size.
        let has_vertex_weights: bool = self.attributes.are_weights;
        if selects_vertices(self.entry)
            && !has_vertex_weights
            && figures.weight == Some(Total::whole(figures.size as u128))
        {
            figures.weight = None;
        }
        // An engine that ignores weights does not add them up either.
        if has_vertex_weights && figures.weight.is_none() {
            figures.weight = Some(self.weight_of_selected_vertices());
        } else if self.reports_matching_weight && self.entry.problem() == "matching" {
            figures.weight = Some(self.weight_of_matching());
        }
        figures
    }

    /// Returns the total weight of the vertices in the independent set or the vertex cover.
    fn weight_of_selected_vertices(&self) -> Total {
        let mut total: u128 = 0;
        for item in self.owner.items() {
            if let Item::Member(v) | Item::Covering(v) = item {
                total += u128::from(self.attributes.weight_of(&v));
            }
        }
        Total::whole(total)
    }

    /// Returns the total weight of the matched edges.
    fn weight_of_matching(&self) -> Total {
        let dynamic = self.owner.dynamic();
        let weight_of = |item| -> Option<Weight> {
            let Item::Pair(u, v) = item else { return None };
            dynamic.graph().edge_weight(u, v).unwrap_or(None)
        };
        dynamic.items().filter_map(weight_of).sum()
    }
}

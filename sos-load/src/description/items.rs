//! Semantics, properties, laws, and the language that holds them.

use super::Parts;
use super::grammar::{name_kind, texts};
use super::knot::NO_LANGUAGE;
use crate::{leak, leak_all, leak_text};
use sos_core::description::{
    Claim, Code, Constructor, Definitions, Example, Language, Law, Laws, Observation, Operation, Player, Property,
    Semantics,
};
use sos_front::words::{semantics_name, text};
use sos_front::{model, printed};

impl Parts<'_> {
    pub(super) fn language(&self) -> Language {
        let model = self.model;
        let declared = |are_functions: bool| {
            let wanted = model.declared().filter(|(_, judgment)| judgment.is_function == are_functions);
            leak_all(wanted.map(|(index, _)| self.judgments[index]))
        };
        Language {
            name: leak_text(&*self.header.name),
            doc: leak_text(&*self.header.doc),
            sorts: leak_all(self.sorts.clone()),
            name_kinds: leak_all(model.name_kinds.iter().map(name_kind)),
            subsets: leak_all(self.subsets.clone()),
            judgments: declared(false),
            functions: declared(true),
            readings: leak_all(model.readings.iter().map(|index| self.judgments[*index])),
            semantics: leak_all(self.semantics.clone()),
            typing: model.typing.map(|index| self.judgments[index]),
            properties: leak_all(model.properties.iter().map(|property| self.property(property))),
            examples: leak_all(model.examples.iter().map(|example| Example {
                name: leak_text(&*example.name),
                doc: leak_text(&*example.doc),
                text: leak_text(&*example.text),
                __non_exhaustive: (),
            })),
            program: model.program.as_ref().map(|program| self.ty(program)),
            definitions: model.definitions.as_ref().map(|definitions| self.definitions(definitions)),
            laws: model.laws.as_ref().map(|laws| leak(self.laws(laws))),
            lexicon: self.lexicon(&model.lexicon),
            dialects: leak_all(model.dialects.iter().map(|dialect| self.dialect(dialect))),
            all_judgments: leak_all(self.judgments.clone()),
            source: texts(&self.header.source),
            __non_exhaustive: (),
        }
    }

    fn definitions(&self, definitions: &model::Definitions) -> Definitions {
        let predefined = leak_all(definitions.predefined.iter().map(|name| leak_text(name.value())));
        Definitions { sort: self.sorts[definitions.sort], kind: definitions.kind, predefined, __non_exhaustive: () }
    }

    pub(super) fn semantics(&self, index: usize) -> Semantics {
        let semantics = &self.model.semantics[index];
        Semantics {
            name: leak_text(semantics_name(&semantics.name)),
            doc: leak_text(&*semantics.doc),
            language: &NO_LANGUAGE,
            judgment: self.judgments[semantics.judgment],
            store: semantics.parameters.get(1).map(|store| self.ty(&store.ty)),
            load: self.judgments[semantics.load],
            step: semantics.step.map(|step| self.judgments[step]),
            finish: self.judgments[semantics.finish],
            test: semantics.test.map(|test| self.judgments[test]),
            canonical: semantics.canonical.map(|canonical| self.judgments[canonical]),
            final_when_irreducible: semantics.final_when_irreducible,
            typed_loop: self.procedures.typed_loop(self.form, semantics).map(|typed_loop| Code(leak(typed_loop))),
        }
    }

    fn named_constructors(&self, all: &[(usize, usize)]) -> &'static [&'static Constructor] {
        leak_all(all.iter().map(|(sort, index)| self.constructors[*sort][*index]))
    }

    fn property(&self, property: &model::Property) -> Property {
        Property {
            name: leak_text(text(&property.name)),
            doc: leak_text(&*property.doc),
            inputs: self.fields(&property.inputs),
            closed: property.closed,
            refuted: property.refuted,
            without: self.named_constructors(&property.without),
            hypotheses: property.hypotheses.map(|index| self.judgments[index]),
            claim: self.claim(&property.claim),
        }
    }

    fn claim(&self, claim: &model::Claim) -> Claim {
        let (judgments, semantics) = (&self.judgments, &self.semantics);
        match claim {
            model::Claim::Rule { violation, attempt } => {
                Claim::Rule { violation: judgments[*violation], attempt: judgments[*attempt] }
            }
            model::Claim::Functional(judgment) => Claim::Functional(judgments[*judgment]),
            model::Claim::Deterministic(index) => Claim::Deterministic(semantics[*index]),
            model::Claim::Agree(all, on) => Claim::Agree {
                semantics: leak_all(all.iter().map(|index| semantics[*index])),
                on: on.map(|test| judgments[test]),
            },
            model::Claim::Confluent(index) => Claim::Confluent(semantics[*index]),
            model::Claim::Progress(index, unless) => {
                Claim::Progress { semantics: semantics[*index], unless: texts(unless) }
            }
            model::Claim::Preservation(index) => Claim::Preservation(semantics[*index]),
        }
    }

    fn laws(&self, laws: &model::Laws) -> Laws {
        let observation = match laws.observation {
            model::Observation::Results => Observation::Results,
            model::Observation::Traces => Observation::Traces,
            model::Observation::Bisimilarity => Observation::Bisimilarity,
        };
        let exceptions = laws.exceptions.iter().map(|&[sort, index, field]| (self.constructors[sort][index], field));
        Laws {
            semantics: self.semantics[laws.semantics],
            observation,
            hidden: self.named_constructors(&laws.hidden),
            exceptions: leak_all(exceptions),
            equations: leak_all(laws.equations.iter().map(|law| self.law(law))),
            players: leak_all(laws.players.iter().map(|player| self.player(player))),
        }
    }

    fn law(&self, law: &model::Law) -> Law {
        Law {
            name: leak_text(text(&law.written.name)),
            doc: leak_text(&*law.written.doc),
            sort: self.sorts[law.sort],
            left: self.expr(&printed::expr(&law.written.left)),
            right: self.expr(&printed::expr(&law.written.right)),
            conditions: self.premises(&printed::premises(self.model, &law.written.conditions)),
            computation: law.computation.map(|index| self.judgments[index]),
        }
    }

    fn player(&self, player: &model::Player) -> Player {
        let role = Operation::ALL.into_iter().find(|role| format!("{role:?}") == player.role);
        Player {
            role: role.expect("the front end knows the same roles"),
            constructor: self.constructors[player.sort][player.variant],
            arity: player.operands.len(),
        }
    }
}

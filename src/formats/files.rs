//! Which of the given files is what.

use super::input::{Rest, binary};
use super::{Constant, Format, Role, Source, TableOptions, table};
use crate::text::{Cleaned, Diagnostic, limits, quoted};

pub(crate) struct Files {
    pub format: Format,
    /// The position of the model among the files.
    pub model: usize,
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    pub texts: Vec<Cleaned>,
    /// What follows the text of the model.
    pub rest: Option<Rest>,
    pub table_options: TableOptions,
}

impl Files {
    pub fn sort(sources: &[Source]) -> Result<Files, Diagnostic> {
        for (file, source) in sources.iter().enumerate() {
            limits::FILE_BYTES
                .check(binary::file_size(source.text()), 0..0)
                .map_err(|refusal| refusal.in_file(file))?;
        }
        let roles: Vec<Role> = sources.iter().map(Source::role).collect();
        let refuse = |file: usize, message: String| Diagnostic::new(0..0, message).in_file(file);
        let mut models = roles.iter().enumerate().filter_map(|(file, role)| match role {
            Role::Model(format) => Some((file, *format)),
            _ => None,
        });
        let Some((mut model, format)) = models.next() else {
            return Err(match roles.iter().position(|&role| role != Role::Properties) {
                Some(file) => {
                    refuse(file, "this is one of the explicit files of PRISM or Storm, but not the transitions".into())
                        .suggest("open it together with the .tra file")
                }
                None if roles.is_empty() => refuse(0, "there is no model to read".into()),
                None => {
                    refuse(0, "this is a property file, not a model".into()).suggest("open it together with a model")
                }
            });
        };
        let texts: Vec<_> = sources.iter().map(Source::cleaned).collect();
        if format == Format::Csv && models.clone().next().is_some() {
            model = table::model_file(&tables(&roles, &texts), sources[model].table_options())?;
        }
        if let Some((file, _)) = models.find(|&(_, other)| (format, other) != (Format::Csv, Format::Csv)) {
            let message = format!("this is a second model, beside {}", quoted(sources[model].name()));
            return Err(refuse(file, message).suggest("open one model at a time"));
        }
        let companion = roles.iter().position(|role| !matches!(role, Role::Model(_) | Role::Properties));
        if let Some(file) = companion.filter(|_| format != Format::Explicit) {
            return Err(refuse(
                file,
                "this is one of the explicit files of PRISM or Storm, which only go with a .tra file".into(),
            ));
        }
        let table_options = sources[model].table_options().clone();
        if format != Format::Csv && (TableOptions { initial: None, ..table_options.clone() }) != TableOptions::default()
        {
            let message = "columns, a confidence, sets and a support can be chosen only for a table";
            return Err(refuse(model, message.into()).suggest("if this is one, let its name end in .csv"));
        }
        let names = sources.iter().map(|source| source.name().to_owned()).collect();
        Ok(Files { format, model, names, roles, texts, rest: sources[model].rest.clone(), table_options })
    }

    pub fn model_text(&self) -> Cleaned {
        self.texts[self.model].clone()
    }

    /// The position and the text of each file of tables: the model's, and those with its rewards.
    pub fn tables(&self) -> Vec<(usize, Cleaned)> {
        tables(&self.roles, &self.texts)
    }

    /// Moves a reader's diagnostics to the texts as they were given. Only a reader of several files names them itself.
    pub fn restore(&self, mistakes: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let restore = |mistake: Diagnostic| {
            self.restore_in(
                if matches!(self.format, Format::Explicit | Format::Csv) { mistake.file } else { self.model },
                mistake,
            )
        };
        mistakes.into_iter().take(limits::DIAGNOSTICS).map(restore).collect()
    }

    pub fn restore_in(&self, file: usize, mistake: Diagnostic) -> Diagnostic {
        self.texts[file].restore(mistake).in_file(file)
    }

    /// Moves a constant to the text of its file as it was given.
    pub fn constant(&self, file: usize, constant: Constant) -> Constant {
        Constant { file, span: self.texts[file].original(constant.span.clone()), ..constant }
    }
}

fn tables(roles: &[Role], texts: &[Cleaned]) -> Vec<(usize, Cleaned)> {
    texts.iter().cloned().enumerate().filter(|&(file, _)| roles[file] == Role::Model(Format::Csv)).collect()
}

//! The protocol: which message leads to what, and when the projects are brought up to date.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, RenameParams, TextDocumentContentChangeEvent as Change,
    WorkspaceEdit,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use pal11r::editor::{self, Document, Workspace};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::convert::{self, Uris};
use super::disk::Disk;
use super::requests::{self, Requests};
use super::transport::{self, Incoming};
use super::uri;

/// The diagnostics of each file, by URI.
type Reports = BTreeMap<String, PublishDiagnosticsParams>;

type Answer = Result<Value, (ErrorCode, String)>;

pub struct Server {
    workspace: Workspace,
    uris: Uris,
    /// A message was too large to read, so an open file may differ from the copy here.
    has_missed_an_edit: bool,
    /// The editor's capabilities. `None` before `initialize`.
    client: Option<Value>,
    /// Something has changed since the projects were brought up to date.
    is_stale: bool,
    published: Reports,
    /// The files whose changes the editor has been asked to announce.
    watched: HashSet<PathBuf>,
    /// How many requests the editor has been sent.
    requests: i32,
    pub is_shut_down: bool,
}

impl Server {
    pub fn new() -> Self {
        Self {
            workspace: Workspace::new(Arc::new(Disk)),
            uris: Uris::default(),
            has_missed_an_edit: false,
            client: None,
            is_stale: false,
            published: Reports::new(),
            watched: HashSet::new(),
            requests: 0,
            is_shut_down: false,
        }
    }
    /// Returns false if the editor has said to exit.
    pub fn handle(&mut self, batch: Vec<Incoming>) -> io::Result<bool> {
        let cancelled = batch.iter().filter_map(|message| match message {
            Ok(Message::Notification(it)) if it.method == "$/cancelRequest" => {
                Some(it.params["id"].clone())
            }
            _ => None,
        });
        let cancelled: Vec<_> = cancelled.collect();
        for message in batch {
            match message {
                Ok(Message::Request(Request { id, method, params })) => {
                    let answer = match cancelled.contains(&json!(id)) {
                        true => Err((ErrorCode::RequestCanceled, "cancelled".into())),
                        false => {
                            // Edits must fit the files as they are, whether or not a change was announced.
                            if method == "textDocument/rename" {
                                self.workspace.forget_changed_files();
                                self.is_stale = true;
                            }
                            self.update().map(|()| self.answer(&method, params))?
                        }
                    };
                    transport::send(match answer {
                        Ok(result) => Response { id, response_result: Ok(result) },
                        Err((code, cause)) => Response::new_err(id, code as i32, cause),
                    })?;
                }
                Ok(Message::Notification(Notification { method, .. })) if method == "exit" => {
                    return Ok(false);
                }
                Ok(Message::Notification(Notification { method, params })) => {
                    if let Err(cause) = self.take_note(&method, params) {
                        log(&format!("cannot read a {method}: {cause}"))?;
                    }
                }
                Ok(Message::Response(_)) => {}
                Err(malformed) => {
                    if malformed.is_too_large {
                        self.has_missed_an_edit = true;
                        warn(&malformed.cause)?;
                    }
                    transport::refuse(malformed)?;
                }
            }
        }
        self.update().map(|()| true)
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let requests = Requests { workspace: &self.workspace, uris: &self.uris };
        match method {
            "initialize" => Ok(self.initialize(params)),
            _ if self.client.is_none() => {
                Err((ErrorCode::ServerNotInitialized, "send `initialize` first".into()))
            }
            _ if self.is_shut_down => {
                Err((ErrorCode::InvalidRequest, "the server has been shut down".into()))
            }
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "textDocument/hover" => call(params, |it| requests.hover(it)),
            "textDocument/definition" => call(params, |it| requests.definition(it)),
            "textDocument/references" => call(params, |it| requests.references(it)),
            "textDocument/documentHighlight" => call(params, |it| requests.highlights(it)),
            "textDocument/signatureHelp" => call(params, |it| requests.signature_help(it)),
            "textDocument/prepareRename" => attempt(params, |it| requests.prepare_rename(it)),
            "textDocument/rename" => attempt(params, |it| self.rename(requests, it)),
            "textDocument/codeAction" => call(params, |it| requests.quick_fixes(it)),
            "textDocument/completion" => call(params, |it| requests.completion(it)),
            "textDocument/documentSymbol" => call(params, |it| requests.document_symbols(it)),
            "textDocument/foldingRange" => call(params, |it| requests.folding_ranges(it)),
            "textDocument/semanticTokens/full" => call(params, |it| requests.semantic_tokens(it)),
            "textDocument/inlayHint" => call(params, |it| requests.inlay_hints(it)),
            "workspace/symbol" => call(params, |it| requests.workspace_symbols(it)),
            "pal11r/arguments" => attempt(params, |it| requests.build_arguments(it)),
            "pal11r/listing" => call(params, |it| requests.listing(it)),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }
    }

    fn rename(
        &self,
        requests: Requests<'_>,
        params: RenameParams,
    ) -> Result<WorkspaceEdit, String> {
        if self.has_missed_an_edit {
            return Err("an edit was too large to read, so the files here may be out of date; restart the server".into());
        }
        let (edit, caveat) = requests.rename(params)?;
        caveat.iter().try_for_each(|text| warn(text)).map_err(|cause| cause.to_string())?;
        Ok(edit)
    }

    fn initialize(&mut self, params: Value) -> Value {
        let folders = params["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|folder| &folder["uri"]);
        let folders = folders.chain([&params["rootUri"]]).filter_map(Value::as_str);
        self.workspace.folders = folders.map(|folder| uri::to_path(&folder.into())).collect();
        self.client = Some(params["capabilities"].clone());
        let legend = json!({ "tokenTypes": requests::TOKEN_TYPES, "tokenModifiers": requests::TOKEN_MODIFIERS });
        json!({
            "serverInfo": { "name": env!("CARGO_BIN_NAME"), "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "hoverProvider": true,
                "documentHighlightProvider": true,
                "signatureHelpProvider": { "triggerCharacters": [","] },
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "completionProvider": { "triggerCharacters": ["."] },
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "foldingRangeProvider": true,
                "semanticTokensProvider": { "legend": legend, "full": true },
                "inlayHintProvider": true,
            },
        })
    }

    fn take_note(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        let documents = &mut self.workspace.documents;
        match method {
            "initialized" => {}
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document: file } =
                    serde_json::from_value(params)?;
                self.published.remove(file.uri.as_ref());
                documents.open(uri::to_path(&file.uri), file.version, file.text);
                self.uris.0.insert(uri::to_path(&file.uri), file.uri);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: file, content_changes } =
                    serde_json::from_value(params)?;
                let identity =
                    documents.identity_of(&uri::to_path(&file.text_document_identifier.uri));
                for change in content_changes {
                    let (range, text) = match change {
                        Change::TextDocumentContentChangePartial(it) => (Some(it.range), it.text),
                        Change::TextDocumentContentChangeWholeDocument(it) => (None, it.text),
                    };
                    if let Some(document) = documents.get(&identity) {
                        let ends = range
                            .map(|it| [it.start, it.end].map(|at| convert::point(document, at)));
                        documents.put(document.edited(
                            ends.as_ref().map(<[_; 2]>::each_ref),
                            &text,
                            file.version,
                        ));
                    }
                }
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document: file } =
                    serde_json::from_value(params)?;
                documents.close(&uri::to_path(&file.uri));
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.reconsider()
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    /// Assembles what has changed, and publishes the diagnostics that are new.
    fn update(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_stale) || self.client.is_none() {
            return Ok(());
        }
        self.workspace.update();
        let reports = self.reports();
        let gone = self.published.iter().filter(|(uri, _)| !reports.contains_key(*uri));
        for (_, old) in gone {
            publish(&PublishDiagnosticsParams {
                uri: old.uri.clone(),
                version: None,
                diagnostics: Vec::new(),
            })?;
        }
        for (_, new) in reports.iter().filter(|(uri, new)| self.published.get(*uri) != Some(new)) {
            publish(new)?;
        }
        self.published = reports;
        std::mem::take(&mut self.workspace.notices).iter().try_for_each(|notice| log(notice))?;
        self.watch_files()?;
        self.ask_to_redraw()
    }

    /// Every open file has a report, and so does every other file that has a message.
    fn reports(&self) -> Reports {
        let empty = |document: &Document| {
            let (uri, version) = (self.uris.of(document), document.version());
            (uri.to_string(), PublishDiagnosticsParams { uri, version, diagnostics: Vec::new() })
        };
        let mut reports: Reports = self.workspace.documents.opened().map(|it| empty(it)).collect();
        for message in editor::messages(&self.workspace) {
            let (uri, report) = empty(message.place.document);
            reports.entry(uri).or_insert(report).diagnostics.push(self.uris.diagnostic(&message));
        }
        reports
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests = self.requests.wrapping_add(1);
        transport::send(Request::new(self.requests.into(), method.into(), params))
    }

    /// Has the editor announce changes to each file that has been read, whatever its name or its folder.
    fn watch_files(&mut self) -> io::Result<()> {
        const METHOD: &str = "workspace/didChangeWatchedFiles";
        let can = self
            .client
            .as_ref()
            .map_or(&Value::Null, |it| &it["workspace"]["didChangeWatchedFiles"]);
        if can["dynamicRegistration"] != true {
            return Ok(());
        }
        let (mut watchers, is_relative) = (Vec::new(), can["relativePatternSupport"] == true);
        for path in self.workspace.files_read().filter(|path| path.is_absolute()) {
            if self.watched.insert(path.into()) {
                watchers.push(json!({ "globPattern": uri::glob_pattern(path, is_relative) }));
            }
        }
        if watchers.is_empty() {
            return Ok(());
        }
        let id = format!("files-{}", self.watched.len());
        let registration =
            json!({ "id": id, "method": METHOD, "registerOptions": { "watchers": watchers } });
        self.ask("client/registerCapability", json!({ "registrations": [registration] }))
    }

    /// An edit in one file moves the addresses in the others, and can change what they skip.
    fn ask_to_redraw(&mut self) -> io::Result<()> {
        for feature in ["inlayHint", "semanticTokens"] {
            let can = self
                .client
                .as_ref()
                .is_some_and(|client| client["workspace"][feature]["refreshSupport"] == true);
            if can && self.workspace.documents.opened().count() > 1 {
                self.ask(&format!("workspace/{feature}/refresh"), Value::Null)?;
            }
        }
        Ok(())
    }
}

fn call<P: DeserializeOwned, R: Serialize>(params: Value, handler: impl Fn(P) -> R) -> Answer {
    attempt(params, |params| Ok(handler(params)))
}

/// For a handler that may refuse, and says why.
fn attempt<P: DeserializeOwned, R: Serialize>(
    params: Value,
    handler: impl Fn(P) -> Result<R, String>,
) -> Answer {
    let params = serde_json::from_value(params)
        .map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))?;
    handler(params).map(|result| json!(result)).map_err(|cause| (ErrorCode::RequestFailed, cause))
}

fn warn(text: &str) -> io::Result<()> {
    const WARNING: u8 = 2;
    transport::send(Notification::new(
        "window/showMessage".into(),
        json!({ "type": WARNING, "message": text }),
    ))
}

fn publish(report: &PublishDiagnosticsParams) -> io::Result<()> {
    transport::send(Notification::new("textDocument/publishDiagnostics".into(), report))
}

fn log(text: &str) -> io::Result<()> {
    const INFORMATION: u8 = 3;
    transport::send(Notification::new(
        "window/logMessage".into(),
        json!({ "type": INFORMATION, "message": text }),
    ))
}

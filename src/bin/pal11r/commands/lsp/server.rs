//! The protocol: which message leads to what, and when the projects are brought up to date.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DocumentSymbolParams, PublishDiagnosticsParams, RenameParams,
    TextDocumentContentChangeEvent as Change, TextDocumentPositionParams, WorkspaceEdit,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::cursor::Cursor;
use super::diagnostics::{self, Reports};
use super::occurrences::Occurrences;
use super::signature::{self, Signature};
use super::transport::{self, Incoming};
use super::workspace::Workspace;
use super::{commands, completion, decorations, hover, occurrences, rename, symbols, uri};

type Answer = Result<Value, (ErrorCode, String)>;

#[derive(Default)]
pub struct Server {
    workspace: Workspace,
    /// What the editor has said that it can do. `None` until it has.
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
                        self.workspace.has_missed_an_edit = true;
                        warn(&malformed.cause)?;
                    }
                    transport::refuse(malformed)?;
                }
            }
        }
        self.update().map(|()| true)
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        let workspace = &self.workspace;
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
            "textDocument/hover" => call(hover::hover, workspace, params),
            "textDocument/definition" => call(occurrences::definition, workspace, params),
            "textDocument/references" => call(occurrences::references, workspace, params),
            "textDocument/documentHighlight" => call(highlights, workspace, params),
            "textDocument/signatureHelp" => call(signature_help, workspace, params),
            "pal11r/arguments" => call(arguments, workspace, params),
            "pal11r/listing" => call(listing, workspace, params),
            "textDocument/prepareRename" => attempt(rename::prepare, workspace, params),
            "textDocument/rename" => attempt(rename_and_warn, workspace, params),
            "textDocument/codeAction" => call(diagnostics::quick_fixes, workspace, params),
            "textDocument/completion" => call(completion::complete, workspace, params),
            "textDocument/documentSymbol" => call(symbols::in_document, workspace, params),
            "workspace/symbol" => call(symbols::in_workspace, workspace, params),
            "textDocument/foldingRange" => call(decorations::folding_ranges, workspace, params),
            "textDocument/semanticTokens/full" => {
                call(decorations::semantic_tokens, workspace, params)
            }
            "textDocument/inlayHint" => call(decorations::inlay_hints, workspace, params),
            _ => Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
        }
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
        let legend = json!({ "tokenTypes": decorations::TOKEN_TYPES, "tokenModifiers": decorations::TOKEN_MODIFIERS });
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
                documents.open(file.uri, file.version, file.text);
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: file, content_changes } =
                    serde_json::from_value(params)?;
                let identity = documents.identity_of(&file.text_document_identifier.uri);
                for change in content_changes {
                    let (range, text) = match change {
                        Change::TextDocumentContentChangePartial(it) => (Some(it.range), it.text),
                        Change::TextDocumentContentChangeWholeDocument(it) => (None, it.text),
                    };
                    if let Some(document) = documents.get(&identity) {
                        documents.put(document.edited(range, &text, file.version));
                    }
                }
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document: file } =
                    serde_json::from_value(params)?;
                documents.close(&file.uri);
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
        let reports = diagnostics::reports(&self.workspace);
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

fn call<P: DeserializeOwned, R: Serialize>(
    handler: impl Fn(&Workspace, P) -> R,
    workspace: &Workspace,
    params: Value,
) -> Answer {
    attempt(|workspace, params| Ok(handler(workspace, params)), workspace, params)
}

/// For a handler that may refuse, and says why.
fn attempt<P: DeserializeOwned, R: Serialize>(
    handler: impl Fn(&Workspace, P) -> Result<R, String>,
    workspace: &Workspace,
    params: Value,
) -> Answer {
    let params = serde_json::from_value(params)
        .map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))?;
    handler(workspace, params)
        .map(|result| json!(result))
        .map_err(|cause| (ErrorCode::RequestFailed, cause))
}

fn highlights(workspace: &Workspace, at: TextDocumentPositionParams) -> Option<Vec<Value>> {
    const READ: u8 = 2;
    const WRITE: u8 = 3;
    let cursor = Cursor::new(workspace, &at)?;
    let own = Occurrences::of(&cursor)
        .all
        .into_iter()
        .filter(|it| it.view.document().identity == cursor.view.document().identity);
    Some(own.map(|it| json!({ "range": it.location().range, "kind": if it.is_definition { WRITE } else { READ } })).collect())
}

fn signature_help(workspace: &Workspace, at: TextDocumentPositionParams) -> Option<Value> {
    let view = workspace.view(&at.text_document.uri)?;
    let Signature { label, summary, operands, active } =
        signature::at(view, &view.document().cursor(at.position))?;
    let parameters: Vec<_> =
        operands.iter().map(|range| json!({ "label": [range.start, range.end] })).collect();
    Some(
        json!({ "signatures": [{ "label": label, "documentation": summary, "parameters": parameters }], "activeParameter": active }),
    )
}

fn arguments(workspace: &Workspace, params: DocumentSymbolParams) -> Option<Value> {
    let (folder, arguments) = commands::arguments(workspace.view(&params.text_document.uri)?);
    Some(json!({ "folder": folder.to_string_lossy(), "arguments": arguments }))
}

fn listing(workspace: &Workspace, params: DocumentSymbolParams) -> Option<String> {
    let view = workspace.view(&params.text_document.uri)?;
    view.project.listing(view.unit, &workspace.documents)
}

fn rename_and_warn(workspace: &Workspace, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let (edit, caveat) = rename::rename(workspace, params)?;
    caveat.iter().try_for_each(|text| warn(text)).map_err(|cause| cause.to_string())?;
    Ok(edit)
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

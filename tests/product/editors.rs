//! The language server in a real editor, set up as `docs/editors.md` says.

use crate::support::*;

const DRIVER: &str = "
vim.cmd('edit a.pal')
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), 'no diagnostics came')
local fault = vim.diagnostic.get(0)[1]
local at = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 0, character = 0 }, newName = 'BEGIN' }
local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/rename', at, 60000))
vim.lsp.util.apply_workspace_edit(answer.result, 'utf-16')
vim.api.nvim_buf_set_lines(0, 1, 2, true, { 'HALT' })
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), 'the error stayed')
vim.cmd('write')
io.stdout:write(fault.lnum, ' ', fault.message)
";

#[test]
fn neovim_shows_an_error_and_renames_a_label() {
    if !has_program("nvim", "neovim") {
        return;
    }
    let page = std::fs::read_to_string(root().join("docs/editors.md")).unwrap();
    let setup = page.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    let setup = setup.replace("{ 'pal11r',", &format!("{{ [[{}]],", env!("CARGO_BIN_EXE_pal11r")));
    let folder = Folder::new(&[
        ("init.lua", &setup),
        ("drive.lua", DRIVER),
        ("a.pal", "GO: BR GO\nHLAT\n.END GO\n"),
    ]);
    let mut neovim = folder.program("nvim", "--headless -n -i NONE -u init.lua");
    neovim.args(["-c", "luafile drive.lua", "-c", "qall!"]);
    for variable in ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        neovim.env(variable, folder.path("home"));
    }
    let ran = finish(&mut neovim, "").ends(0);
    assert!(ran.out.starts_with("1 ") && ran.out.ends_with("did you mean `HALT`?"), "{ran:?}");
    assert_eq!(folder.text("a.pal"), "BEGIN: BR BEGIN\nHALT\n.END BEGIN\n");
}

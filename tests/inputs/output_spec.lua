-- Output that cannot be written, and texts from a user's files in it.

local cjson = require "cjson"
local helper = require "tests.inputs.helper"
local support = require "tests.support"

local INPUTS = {
  ["a.p4"] = helper.ECHO,
  ["a.stf"] = "packet 0 01\nexpect 1 01\n",
  ["r.watsup"] = helper.RULES,
  ["a.adoc"] = ("text\n"):rep(2000) .. "${func-prose: twice} ${rule-source: Deep Spin Grind Hoard}",
}

local COMMANDS = {
  "--version",
  "--help",
  "check --help",
  "check a.p4",
  "check --json a.p4",
  "sim --trace a.p4 a.stf",
  "test a.p4",
  "test --json a.p4",
  "elab r.watsup",
  "struct r.watsup",
  "prose r.watsup",
  "eval --spec r.watsup '$twice' 1",
  "splice --spec r.watsup a.adoc -o -",
}

-- Descriptor 4 is a pipe whose only reader has gone.
local CLOSED_PIPE = "mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; "

describe("standard output", function()
  for _, command in ipairs(COMMANDS) do
    it(("of `%s` may be a full disk or a closed pipe"):format(command), function()
      local folder <close> = support.folder(INPUTS)
      for line, cause in pairs {
        ["p4spectec %s >/dev/full"] = "No space left on device",
        [CLOSED_PIPE .. "timeout 60 p4spectec %s >&4"] = "Broken pipe",
      } do
        local status, _, stderr = folder.sh(line:format(command))
        assert.matches("error: cannot write [^\n]*: " .. cause .. "\n$", stderr)
        assert.same({ 2, 1 }, { status, select(2, stderr:gsub("error:", "")) })
      end
    end)
  end
end)

describe("standard output that is appended to a file", function()
  it("keeps what the file held", function()
    local line =
      "echo first >log; p4spectec splice --spec r.watsup a.adoc -o - >>log; head -n 2 log"
    assert.equal("first\ntext\n", select(2, support.sh(line, INPUTS)))
  end)
end)

describe("an output file", function()
  for _, command in ipairs {
    "splice --spec r.watsup a.adoc -o out/old",
    "test a.p4 --html out/old",
    "test a.p4 --lcov out/old",
  } do
    it(("of `%s` stays as it was if the disk fills up halfway"):format(command), function()
      local folder <close> = support.folder(INPUTS)
      folder.write("out/old", "precious")
      local status, stdout =
        folder.sh("(ulimit -f 8; p4spectec " .. command .. "; echo $?) 2>&1 | cat")
      assert.matches("cannot write out/old: File too large.*\n2\n$", stdout)
      assert.same({ 0, "precious" }, { status, folder.read "out/old" })
      assert.equal("old\n", select(2, folder.sh "ls -A out"))
    end)
  end
end)

describe("a text from a user's file", function()
  local ODD = "\27]0;title\7\u{9B}2J\u{202E}\xFF</pre><script>&'$(touch hit)`touch hit`%s"
  local INPUTS_WITH_ODD = {
    ["error.p4"] = "#error " .. ODD,
    ["syntax.p4"] = "const " .. ODD,
    ["include.p4"] = '#include "' .. ODD .. '"',
    ["typed.p4"] = ('const string s = "%s"; const bool b = s == 1;'):format(ODD),
    ["log.p4"] = helper.ECHO:gsub("s.egress_spec = 1;", function()
      return ('log_msg("%s");'):format(ODD)
    end),
    ["a.stf"] = ('packet 0 01\nadd "%s" a:1 b()\n'):format(ODD),
    ["r.watsup"] = ("dec $f : text hint(prose_in @)\ndef $f = @ -- debug @\n"):gsub("@", {
      ["@"] = '"' .. ODD:gsub("\27", "\\1B"):gsub("\7", "\\07") .. '"',
    }),
    ["document/index.adoc"] = "= Title\n\n${func-prose: f}\n\n${func-source: f}\n",
  }

  local function assert_harmless(text)
    assert.matches("touch hit", text)
    assert.truthy(utf8.len(text))
    for _, control in ipairs { "\27", "\7", "\u{9B}", "\u{202E}" } do
      assert.not_matches(control, text)
    end
  end

  for _, command in ipairs {
    "check error.p4",
    "check syntax.p4",
    "check include.p4",
    "check --explain typed.p4",
    "check --emit-ir log.p4",
    "sim log.p4 a.stf",
    "sim --trace log.p4 a.stf",
    "test error.p4 typed.p4",
    "elab r.watsup",
    "struct r.watsup",
    "prose r.watsup",
    "eval --spec r.watsup '$f'",
  } do
    it(("cannot steer the terminal through `%s`"):format(command), function()
      local line = [[script -qec "p4spectec %s" /dev/null </dev/null]]
      local _, shown = support.sh(line:format(command:gsub("%$", "\\$")), INPUTS_WITH_ODD)
      -- A campaign's own colours and progress bar.
      assert.not_matches("r.watsup:%d+:%d+: error", shown)
      assert_harmless(command:find "^test" and shown:gsub("\27%[%d*[mK]", "") or shown)
    end)
  end

  it("stays one string of JSON", function()
    local name = 'a "b"\n\\\xE9.p4'
    local _, stdout = support.sh("p4spectec check --json *.p4", { [name] = "#error " .. ODD })
    local result = cjson.decode(stdout:match "^([^\n]*)\n$")
    assert.equal(name:gsub("\xE9", "\u{FFFD}"), result.file)
    assert.equal("#error " .. ODD:gsub("\xFF", "\u{FFFD}"), result.diagnostics[1].message)
  end)

  it("stays text in XML", function()
    local line =
      "p4spectec test --junit r.xml error.p4 >log; xmllint --xpath 'string(//failure)' r.xml"
    local status, stdout = support.sh(line, INPUTS_WITH_ODD)
    assert.equal(0, status)
    assert.matches("</pre><script>&'", stdout, 1, true)
  end)

  it("stays text in the document, whose folder's name is no command", function()
    local folder <close> = support.folder(INPUTS_WITH_ODD)
    local markup = "<script> +++<script>+++ pass:[<script>] ]<script> {lt}script{gt}"
    folder.write("r.watsup", (INPUTS_WITH_ODD["r.watsup"]:gsub("\xFF</pre><script>", markup)))
    local status, _, stderr = folder.sh [[p4spectec doc --spec . -o "./-a '\$(touch hit)"]]
    assert.equal(0, status, stderr)
    local page = folder.read "-a '$(touch hit)/index.html"
    assert.matches("&lt;script&gt;", page)
    assert.not_matches("<script>", page)
    assert.equal(1, (folder.sh "test -e hit"))
  end)
end)

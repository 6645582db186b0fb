local helper = require "tests.lsp.helper"
local support = require "tests.support"

local span = helper.span

local PROGRAM = [[
typedef bit<8> byte;
header H { byte ttl; }
control C(inout H h) {
  apply {
    /* 😀 */ bit<9> wide = 1w0 ++ h.ttl;
    if (h.isValid()) { h.ttl = wide[7:0]; }
  }
}
]]

local function typed(client, name, line, character)
  local hover = client:at("hover", name, line, character)
  return hover and hover.contents.value:match "\n(.*)\n"
end

local function while_language(files)
  for name in ("1-syntax.watsup 2-typing.watsup 3-evaluation.watsup language.lua"):gmatch "%S+" do
    files[name] = support.read("examples/while/" .. name)
  end
  return files
end

describe("the language server, on programs,", function()
  it("shows all errors of P4, and the types of its phrases", function()
    local client <close> = helper.start()
    local warning = client:open("b.p4", "const bit<2> x = 1;")[1]
    assert.same(
      { "0:13-0:14", 2, "unused" },
      { span(warning.range), warning.severity, warning.code }
    )
    client.folder.write("p4spectec.flags", "--Wdisable")
    assert.same({}, client:change("b.p4", "const bit<2> x = 1;"))
    client:open("a.p4", PROGRAM)
    assert.equal("h : H", typed(client, "a.p4", 4, 34))
    assert.equal("h.ttl : bit<8>", typed(client, "a.p4", 4, 37))
    assert.equal("wide : bit<9>", typed(client, "a.p4", 4, 21))
    assert.equal("h : H", typed(client, "a.p4", 2, 18))
    assert.equal("h.isValid() : bool", typed(client, "a.p4", 5, 12))
    assert.is_nil(typed(client, "a.p4", 3, 3))
    local shown =
      client:change("a.p4", (PROGRAM:gsub("%+ h.ttl", "+ h.tll"):gsub("isValid", "isVald")))
    assert.same({ "4:36-4:39", "5:10-5:16" }, { span(shown[1].range), span(shown[2].range) })
    assert.equal("h : H", typed(client, "a.p4", 4, 34))
  end)

  it("follows the flags, and checks an unsaved header as a part of its program", function()
    local client <close> = helper.start {
      ["p4spectec.flags"] = "# ours\n-I 'my headers' -D WIDTH=4\nsrc/main.p4 # the program\n",
      ["my headers/h.p4"] = "const T x = 1;",
      ["src/main.p4"] = "typedef bit<WIDTH> T;\n#include <h.p4>\nconst T y = x;",
    }
    assert.same({}, client:open("my headers/h.p4", "const T x = 1;\nconst T z = x;"))
    assert.equal("x : bit<4>", typed(client, "my headers/h.p4", 1, 12))
    assert.equal("0:12-0:16", span(client:change("my headers/h.p4", "const T x = true;")[1].range))
    local pointer = client:await("src/main.p4")[1]
    assert.equal(client:uri "my headers/h.p4", pointer.relatedInformation[1].location.uri)
  end)

  it("shows a mistake in the flags", function()
    local client <close> = helper.start { ["p4spectec.flags"] = "--p4c\n  --help" }
    support.contains(
      client:open("a.p4", "")[1].message,
      "p4spectec.flags:2: unknown option '--help'"
    )
    for flags, message in pairs {
      ["-I 'a"] = "a quote is not closed",
      ["--target bmv3"] = "bmv3",
      ["--spec gone"] = "gone",
    } do
      client.folder.write("p4spectec.flags", flags)
      support.contains(client:change("a.p4", "")[1].message, message)
    end
  end)

  it("hovers by a relation with slots of any type, and says where a hint cannot work", function()
    local rules = [[
syntax box<T> = BOX T
syntax word = `ID text
relation Word_ok: box<nat> |- word : (nat, bool)*
  hint(input %0 %1) hint(hover %1 "is fine")
rule Word_ok: _ |- _ : eps
relation Ok: |- word
  hint(input %0)
rule Ok: |- word
  -- Word_ok: (BOX 1) |- word : _
]]
    local language = 'return { extensions = { "w" }, start = "word", check = "Ok" }'
    local client <close> = helper.start { ["a.watsup"] = rules, ["language.lua"] = language }
    assert.same({}, client:open("a.w", " hello"))
    assert.equal("hello is fine", typed(client, "a.w", 0, 3))
    client:open("a.watsup", rules .. "dec $f<T>(T) : T hint(hover %0)\ndef $f<T>(T) = T")
    support.contains(typed(client, "a.w", 0, 3), "a.watsup:10: `hint(hover ...)` is not for")
  end)

  it("takes `--Wdisable` for a language without warnings, as `check` does", function()
    local client <close> = helper.start(while_language { ["p4spectec.flags"] = "--Wdisable" })
    assert.same({}, client:open("a.while", "print 1;"))
  end)

  it("keeps its streams from a language's Lua, and from what that starts", function()
    local files = while_language {}
    local noise = [[print "a" io.stdout:write "b" os.execute "echo c" assert(not io.read()) ]]
    files["language.lua"] = noise .. files["language.lua"]
    local client <close> = helper.start(files)
    assert.same({}, client:open("a.while", "print 1;"))
  end)

  it("runs only a language that the workspace holds or names", function()
    local files = while_language { ["ours/a.while"] = "print 1;" }
    local client <close> = helper.start(files, "ours")
    support.contains(client:open("ours/a.while")[1].message, "language.lua is not run")
    client.folder.write("p4spectec.flags", "--language language.lua")
    support.contains(client:change("ours/a.while", "")[1].message, "language.lua is not run")
    client.folder.write("ours/p4spectec.flags", "--spec ..")
    assert.same({}, client:change("ours/a.while", "print 1;"))
  end)

  it("reads a language again when its file has changed, untold", function()
    local client <close> = helper.start(while_language {})
    assert.same({}, client:open("a.while", "print 1;"))
    client.folder.write("language.lua", "error 'changed'")
    assert.is_not_nil(client:change("a.while", "print 2;")[1])
  end)

  it("serves any language, by the rules as they are being edited", function()
    local files = while_language {}
    local client <close> = helper.start(files)
    assert.same({}, client:open("programs/a.while", "print 1 < 2;"))
    assert.equal("1 : int", typed(client, "programs/a.while", 0, 6))
    assert.equal(1, #client:change("programs/a.while", "print 1 + true;"))
    assert.same({}, client:open("notes.txt", "no program"))
    local lax = "\nrule Expr_ok/any: context |- expression : INT\n  -- otherwise\n"
    client:open("2-typing.watsup", files["2-typing.watsup"] .. lax)
    assert.same({}, client:await "programs/a.while")
  end)
end)

-- Each kind of file, as people save it, through the command that reads it.

local helper = require "tests.inputs.helper"
local support = require "tests.support"

local function wide(unit, mark)
  return function(text)
    return (
      ((mark or "") .. text):gsub(utf8.charpattern, function(character)
        return unit:pack(utf8.codepoint(character))
      end)
    )
  end
end

local function with(pattern, replacement)
  return function(text)
    return (text:gsub(pattern, replacement))
  end
end

local FORMS = {
  ["CRLF"] = with("\n", "\r\n"),
  ["a byte-order mark"] = with("^", "\u{FEFF}"),
  ["UTF-16LE and CRLF"] = function(text)
    return wide("<I2", "\u{FEFF}")((text:gsub("\n", "\r\n")))
  end,
  ["UTF-16BE"] = wide(">I2", "\u{FEFF}"),
  ["UTF-16 without a mark"] = wide "<I2",
  ["Latin-1"] = with("é", "\xE9"),
  ["tabs"] = with("  ", "\t\t"),
  ["no final newline"] = with("\n$", ""),
}

-- Each file is sound as it stands. A fault goes in at ① on its first line, or at ② on its last.
local KINDS = {
  p4 = {
    command = "check --Wdisable --emit-ir FILE",
    text = "const bit<8> a = ①1;\n#define TWO \\\n  2 // café\n"
      .. "  /* é */ bit<8> b() { return ②TWO; }\n",
    fault = "nameless + ",
    shows = "return.*2",
  },
  stf = {
    command = "sim --trace echo.p4 - < FILE",
    text = "packet 0 ①01\n# café\n\n  expect 1 ②01 $ # é\n",
    fault = "zz",
    shows = "<stdin>:1: in on port 0: 01.*: pass",
  },
  watsup = {
    command = "eval --spec FILE '$f' 4",
    text = "dec $f(nat) : ①nat\n;; café\nvar n : nat\n  (; é ;) def $f(n) = ②$(n + 1)\n",
    fault = "] ",
    shows = "^5\n$",
  },
  adoc = {
    command = "splice --spec one.watsup FILE -o -",
    text = "${func-prose: ①one}\n\n// café\n  é ${func-source: ②one}\n",
    fault = "missing ",
    shows = "def $one = 41",
  },
}

local OTHERS = { ["echo.p4"] = helper.ECHO, ["one.watsup"] = "dec $one : nat\ndef $one = 41\n" }

for extension, kind in pairs(KINDS) do
  local function run(text, name)
    local folder <close> = support.folder(OTHERS)
    name = name or "a." .. extension
    assert(
      require("p4spectec.base.files").make_folder(folder.path .. "/" .. name:gsub("[^/]*$", ""))
    )
    folder.write(name, text)
    return folder.sh("p4spectec " .. kind.command:gsub("FILE", "'" .. name .. "'"))
  end

  local function spoilt(mark)
    return (kind.text:gsub(mark or "^$", kind.fault):gsub("①", ""):gsub("②", ""))
  end

  local function place_of(mark)
    local before = kind.text:match("^(.-)" .. mark):gsub("①", "")
    local _, lines = before:gsub("\n", "")
    return (":%d:%d: "):format(lines + 1, utf8.len(before:match "[^\n]*$") + 1)
  end

  -- A document is copied around its anchors, so its own white space and accents stay as they were.
  local function essence(output)
    return extension == "adoc" and output:gsub("[%s\128-\255]", "") or output
  end

  describe(("a .%s file"):format(extension), function()
    local expected
    setup(function()
      expected = select(2, run(spoilt()))
      assert.matches(kind.shows, expected)
    end)

    for name, save in pairs(FORMS) do
      it(("with %s gives the same result, and the same places"):format(name), function()
        local status, stdout, stderr = run(save(spoilt()))
        assert.same({ 0, essence(expected), "" }, { status, essence(stdout), stderr })
        for _, mark in ipairs { "①", "②" } do
          assert.equal(place_of(mark), select(3, run(save(spoilt(mark)))):match ":%d+:%d+: ")
        end
      end)
    end

    it("may have spaces and accents in its path", function()
      for _, name in ipairs { "mes modèles/café crème." .. extension, "caf\xE9." .. extension } do
        assert.same({ 0, expected, "" }, { run(spoilt(), name) })
      end
    end)

    it("that is binary, or cut inside a character of UTF-16, is refused as that", function()
      helper.no_verdict("is a binary file", run "\127ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>\0")
      helper.no_verdict("starts as UTF%-16", run(FORMS["UTF-16BE"](spoilt()):sub(1, -2)))
    end)
  end)
end

describe("Latin-1 in the skeleton of a document", function()
  local function doc(text)
    local inputs = { ["one.watsup"] = OTHERS["one.watsup"] }
    inputs["document/index.adoc"] = "= Title\n\n${func-source: one}\n\n" .. text
    return support.sh("p4spectec doc --spec . -o site", inputs)
  end

  it("is harmless in a comment, and named elsewhere", function()
    assert.same({ 0, "site/index.html\n", "" }, { doc "// caf\xE9\n" })
    helper.no_verdict("line %d+ of site/source/index.adoc is not UTF%-8", doc "caf\xE9\n")
  end)
end)

describe("in place of a file,", function()
  for _, row in ipairs {
    { "check a.p4", "a.p4 is a folder" },
    { "sim echo.p4 a.stf", "a.stf is a folder" },
    { "elab a.watsup", "a.watsup holds no .watsup or .spectec file" },
    { "splice --spec one.watsup a.adoc -o out", "a.adoc holds no file" },
    { "splice --spec one.watsup one.watsup -o a.adoc", "cannot write a.adoc: Is a directory" },
    { "check /dev/zero", "is a binary file" },
    { "sim echo.p4 /dev/zero", "is a binary file" },
    { "elab /dev/zero", "is a binary file" },
    { "splice --spec one.watsup /dev/zero -o out", "is a binary file" },
  } do
    it(("a folder or a device is refused by `%s`"):format(row[1]), function()
      local line = "mkdir a.p4 a.stf a.watsup a.adoc; timeout 20 p4spectec %s 2>&1 | tail -n 2"
      assert.matches(row[2], select(2, support.sh(line:format(row[1]), OTHERS)))
    end)
  end
end)

describe("the command", function()
  it("finds its rules through a link to its folder", function()
    local line = 'ln -s "$ROOT/bin" bin; bin/p4spectec check echo.p4'
    assert.same({ 0, "echo.p4: ok\n", "" }, { support.sh(line, OTHERS) })
  end)
end)

local examples = require "p4spectec.p4.examples"
local helper = require "tests.prose.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local check = examples.checker(assert(p4spectec.load()))

local function checked(...)
  local text, problems = check(table.concat({ ... }, "\n") .. "\n")
  return text, problems[1] and problems[1].line .. ": " .. problems[1].message
end

describe("an example", function()
  it("shows what the rules compute, and not what it states", function()
    local text, problem = checked("// In an apply block:", "bit<4> x = 17;  // x => 17")
    assert.same("// In an apply block:\nbit<4> x = 17;  // x => 1\n", text)
    assert.same("2: the rules give 1, not 17", problem)
  end)

  it("shows how a parser ends on each packet", function()
    local _, problem =
      checked("// In a parser state:", "packet.advance(16);", "// packet 00 => accept")
    assert.same("3: the rules give PacketTooShort, not accept", problem)
  end)

  it("shows the real error of an invalid line", function()
    local text, problem = checked("const bool B = true;", "const bit<8> N = B;  // error")
    support.contains(text, "= B;\n// error: the initializer has type `bool`, not `bit<8>`\n")
    assert.is_nil(problem)
  end)

  it("lets no claim pass unchecked, however it is spaced", function()
    assert.matches("give 1, not 2", select(2, checked("// In an apply block:", "//8w1=>2")))
    assert.matches("the rules accept", select(2, checked "const bool B = true;  // error: old"))
    support.contains(checked 'const bool B = "a//b";  // error', '= "a//b";\n// error: the init')
  end)

  it("is held to the standard, without the usual departures", function()
    assert.matches("^1: in an example", select(2, checked "void f(bit<8> x) { }"))
  end)

  it("must have its errors on the marked lines, and nowhere else", function()
    assert.matches("^1: the rules accept", select(2, checked "const bool B = true;  // error"))
    assert.matches("^2: in an example", select(2, checked("", "const bool B = 1;")))
    local _, problem = checked("const bool B = true;  // error", "const bool B = false;")
    assert.matches("^1: this example fails elsewhere", problem)
  end)

  it("is refused if its results cannot be computed", function()
    assert.matches("^1: ", select(2, checked "const bool B = true;  // B => true"))
    local _, problem = checked("// In a parser state:", "// packet 123 => accept")
    assert.matches("^2: ", problem)
  end)
end)

describe("doc", function()
  local BLOCK = "\n[source,p4]\n----\nconst bool A = true;\nconst bool B = 1;\n----\n"

  local function build(index)
    local folder <close> = support.folder { ["document/index.adoc"] = index, ["x.watsup"] = "" }
    local line = "doc --spec %s/spec --spec %s -o %s/site"
    local _, _, messages = support.run(line:format(support.ROOT, folder.path, folder.path))
    return messages, helper.read(folder.path .. "/site/index.html")
  end

  it("checks examples only if the skeleton asks for it", function()
    assert.matches(
      "index.adoc:7: warning: in an example",
      (build("= T\n:checked-examples:\n" .. BLOCK))
    )
    local messages, html = build("= T\n" .. BLOCK)
    assert.not_matches("in an example", messages)
    support.contains(html, 'type: "search"')
  end)
end)

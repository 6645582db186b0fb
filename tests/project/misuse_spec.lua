-- The usual mistakes of a script, and what it is told.

local p4spectec = require "p4spectec"
local support = require "tests.support"

local spec = assert(p4spectec.load "examples/lambda")
local program = assert(p4spectec.check "examples/forward.p4")

describe("a script's mistake", function()
  local globals = {
    p4spectec = p4spectec,
    prose = require "p4spectec.prose",
    campaign = require "p4spectec.campaign",
    spec = spec,
    program = program,
    switch = assert(program:start()),
  }
  for code, message in pairs {
    ['spec.run("Term_ok", {}, "TRUE")'] = "`run` is a method: call it with a colon",
    ["program.start()"] = "`start` is a method",
    ['switch.send(1, "")'] = "`send` is a method",
    ['switch:table("hosts").add {}'] = "`add` is a method",
    ['switch:table("hosts"):add { action = "send", params = {} }'] = "no field `params`",
    ["p4spectec.load { det = true }"] = "must be a path or a list of paths",
    ['p4spectec.load("a", true)'] = "the table of options must be a table",
    ['p4spectec.check("a.p4", { include = { 1 } })'] = "`include` must be a list of strings",
    ['p4spectec.check("a.p4", { spec = program.spec, det = true })'] = "when loading the spec",
    ["program:start { trace = 1 }"] = "`trace` must be a boolean",
    ['spec:eval("Term_ok", "TRUE")'] = "must be a list of strings",
    ["spec:sl { group = true }"] = "no field `group`; it has groups",
    ['prose.render(spec, "markdown")'] = "the table of options must be a table",
    ["campaign.run({}, { det = true })"] = "no field `det`; it has .* options",
  } do
    it("is raised at its line: " .. code, function()
      local _, problem = pcall(assert(load("\n" .. code, "=script", "t", globals)))
      assert.matches("^script:2: .*" .. message, problem)
    end)
  end

  it("of checking P4 by another spec is a failure", function()
    local _, failure = p4spectec.check("examples/forward.p4", { spec = spec })
    assert.same({ "error", true }, { failure.kind, failure.message:find "not one of P4" ~= nil })
  end)
end)

describe("an architecture's mistake", function()
  local relay = assert(p4spectec.check "examples/vss/relay.p4")
  local ARCHITECTURE = [[
local arch = require "beside"
return arch.define { package = "VSS", process = function(switch)
  local hdr, meta = switch:variable("parse", "hdr"), switch:variable("parse", "meta")
  %s
end }]]
  for code, message in pairs {
    ['switch.apply("ctrl", hdr, meta)'] = "`apply` is a method",
    ["arch.packet_out().bytes()"] = "`bytes` is a method",
    ['switch:apply("ctrl", meta, hdr)'] = "argument 1 of block `ctrl` must be of type",
    ['switch:apply("parse", "bytes", hdr, meta)'] = "needs an `arch.packet_in`",
    ["meta.inport = {}"] = "expected a value of type bit",
  } do
    it("names its line: " .. code, function()
      local folder <close> = support.folder {
        ["mine.lua"] = ARCHITECTURE:format(code),
        ["beside.lua"] = 'return require "p4spectec.arch"',
      }
      package.loaded.beside = nil
      local switch = assert(relay:start { arch = folder.path .. "/mine.lua" })
      assert.matches("mine.lua:4: .*" .. message, select(2, switch:send(0, "")).message)
    end)
  end
end)

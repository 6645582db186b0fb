local catalog = require "p4spectec.prose.catalog"
local normative = require "p4spectec.prose.normative"
local p4spectec = require "p4spectec"
local prose = require "p4spectec.prose"
local specs = require "p4spectec.spec"
local support = require "tests.support"

local helper = {}

local PRELUDE = [[
var n : nat
var b : bool
var t : text
syntax coin = | PENNY | DIME
syntax money = | coin | NOTE nat | CHECK text nat
]]

function helper.load(text)
  local folder <close> = support.folder { ["rules.watsup"] = PRELUDE .. text }
  local spec, failure = p4spectec.load(folder.path .. "/rules.watsup")
  return spec or error(tostring(failure))
end

function helper.render(text, name, renderer)
  local result, failure = prose.render(helper.load(text), { names = { name }, renderer = renderer })
  return result or error(tostring(failure))
end

---The lines of a definition in plain text.
function helper.lines(text, name)
  local lines = {}
  for line in helper.render(text, name or "$f", "plain"):gmatch "[^\n]+" do
    table.insert(lines, line)
  end
  return lines
end

function helper.steps(...)
  return { table.unpack(helper.lines(...), 2) }
end

---The normative reading with all fields, since running a packet sets the informative ones too.
function helper.runnable_reading(spec)
  return assert(specs.rewritten(spec, (normative.read(catalog.of(spec).parsed, true))))
end

function helper.read(path)
  local stream <close> = io.open(path, "rb")
  return stream and stream:read "a"
end

---Splices a document, and gives the result and the warnings.
function helper.splice(text, document, options)
  local folder <close> = support.folder { ["in.adoc"] = document }
  local output = folder.path .. "/out.adoc"
  local warnings, failure =
    prose.splice(helper.load(text), folder.path .. "/in.adoc", output, options)
  return helper.read(output), warnings or failure
end

return helper

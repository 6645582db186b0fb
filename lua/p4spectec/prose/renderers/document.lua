-- AsciiDoc for a finished document, as `doc` builds it. It departs from the established form where
-- that is ambiguous or sets badly: it keeps parentheses, shows where alternatives begin, and
-- gives types, relations and functions labels that cannot collide. page.lua has its frames.

local condense = require "p4spectec.prose.pl.condense"

---@type prose.Renderer
local document = {
  extends = "asciidoc",
  group = "({content})",
  holds = "{judgement} holds",
  mismatches = "{subject} is not {shape}",
  matches = "{subject} has the form {shape}",
  truth = "whether {condition}",
  rule_group = ".{name}\n{heading}:\n{body}",
  unwrapped = "{operand}, which must be present",
  rule = "Let {outputs} be the result of {inputs}.",
  let_judgement = "Let {judgement} hold.",
  fallback_group = ".{name}\n{heading}, if no other rule applies:\n{body}",
  wildcard = "&#95;",
  hole = "&#95;",
  empty = "&#91;&#93;",
  absent = "none",
  string = "&#34;{text}&#34;",
  tuple = "({items})",
  list = "&#91;{items}&#93;",
  record = "&#123;{entries}&#125;",
  line_break = " ",
}

function document.text(node, r)
  return (r:inherited(node):gsub("['|\\]", { ["'"] = "&#39;", ["|"] = "&#124;", ["\\"] = "&#92;" }))
end

local SYMBOLS = { ["/\\"] = "and", ["\\/"] = "or", ["~"] = "not ", ["=/="] = "!=" }

function document.symbol(node, r)
  return r(SYMBOLS[node.text] or node.text)
end

function document.atom(node, r)
  return r((node.text:gsub("^`(.)", "%1")))
end

function document.shape(node, r)
  return r:join(node.parts, " ")
end

---The role `wj` keeps a subscript on the line of its variable in a PDF.
function document.variable(node, r)
  local name, primes = node.name:match "^(.-)('*)$"
  local base, subscript = name:match "^([^_$][^_]*)_(.+)$"
  return r(base or name)
    .. ("&#39;"):rep(#primes)
    .. (subscript and "[.wj]~" .. r(subscript) .. "~" or "")
end

function document.iterator(node)
  return node.sign == "*" and "&#42;" or "?"
end

local IS_ENCLOSED =
  { variable = true, wildcard = true, iteration = true, tuple = true, link = true, call = true }

function document.iteration(node, r)
  local body = IS_ENCLOSED[node.body.kind] and node.body or { kind = "group", content = node.body }
  return r(body) .. r { kind = "iterator", sign = node.sign }
end

function document.code(node, r)
  local text = r(node.content)
  return text == "" and "" or "``" .. text .. "``"
end

document.formula = document.code

-- Steps

---A boolean that is code becomes a sentence.
local function condition_of(node, r)
  local code = node.condition.kind == "code" and node.condition.content
  if not code then return r(node.condition) end
  if code.kind ~= "prefix" then return r(node.condition) .. " is true" end
  return r { kind = "code", content = code.operand } .. " is false"
end

---A test and the let that follows it, as one condition.
local function binding_of(node, r)
  local pattern = node.pattern.content
  while pattern.kind == "iteration" do
    pattern = pattern.body
  end
  if pattern.kind ~= "variable" then return r(node.value) .. " has the form " .. r(node.pattern) end
  return r(node.condition) .. " (call it " .. r(node.pattern) .. ")"
end

local function test(opening, describe)
  return function(node, r)
    return opening .. describe(node, r) .. (node.body and ":" .. r(node.body) or ".")
  end
end

document.check, document.check_let =
  test("Check that ", condition_of), test("Check that ", binding_of)
document["if"], document.if_let = test("If ", condition_of), test("If ", binding_of)
document.else_if, document.else_if_let =
  test("Else if ", condition_of), test("Else if ", binding_of)

document.first_try, document.next_try = "Either:{body}", "Or:{body}"

function document.block(node, r)
  return r:inherited { kind = "block", steps = condense(node.steps) }
end

document["repeat"] = function(node, r)
  return r:join(node.loops, ", "):gsub("^%l", string.upper)
    .. ", "
    .. r(node.step):gsub("^%u", string.lower)
end

-- Definitions

function document.notation_title(node, r)
  if not node.description then return r(node.signature) end
  return r { kind = "title", title = node.title, description = node.description }
end

---The name comes first, so that a reader of the source finds the prose.
document["function"] = function(node, r)
  local link = node.heading
  local name = link.content.kind == "phrase" and r("$" .. link.key)
  local body = (node.body.kind == "block" and ":\n" or ":") .. r(node.body)
  return (name and "." .. name .. "\n" or "") .. "{empty}" .. r(link.content) .. body
end

function document.row(node, r)
  return ("| %s | %s\n"):format(r:join(node.patterns, " | "), r(node.result))
end

function document.table(node, r)
  local link = node.heading
  local layout = ".%s\n{empty}%s:\n\n[%%header%%autowidth]\n|===\n| %s | Result\n\n%s|==="
  local header = r:join(node.parameters, " | ")
  return layout:format(r("$" .. link.key), r(link.content), header, r:join(node.rows))
end

for kind, template in pairs(require "p4spectec.prose.renderers.page") do
  document[kind] = template
end

return document

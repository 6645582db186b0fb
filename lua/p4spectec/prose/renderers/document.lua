-- AsciiDoc for a finished document, as `doc` builds it. Each algorithm has its name above it, and
-- types, relations and functions have labels that cannot collide. page.lua has its frames.

---@type prose.Renderer
local document = {
  extends = "asciidoc",
  rule_group = ".{name}\n{heading}:\n{body}",
  fallback_group = ".{name}\n{heading}, where no other rule applies:\n{body}",
  line_break = " ",
}

---The role `wj` keeps a subscript on the line of its variable in a PDF.
function document.variable(node, r)
  local name, primes = node.name:match "^(.-)('*)$"
  local base, subscript = name:match "^([^_$][^_]*)_(.+)$"
  return r(base or name) .. r(primes) .. (subscript and "[.wj]~" .. r(subscript) .. "~" or "")
end

function document.iterator(node, r)
  return r(node.sign)
end

---The name comes first, so that a reader of the source finds the prose.
document["function"] = function(node, r)
  local link = node.heading
  local name = link.content.kind ~= "formula" and r("$" .. link.key)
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

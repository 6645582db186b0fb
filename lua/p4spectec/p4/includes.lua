-- Which bundled header declares a name that a program lacks.

local frontend = require "p4spectec.p4.frontend"
local location = require "p4spectec.base.location"
local paths = require "p4spectec.base.paths"

local CORE = "core.p4"

---For each name that the bundled headers declare at the top level, those headers.
local declarers

local function add(node, header)
  local name = node.text or (node.prototype or node).name and (node.prototype or node).name.text
  if not name then return end
  declarers[name] = declarers[name] or {}
  local headers = declarers[name]
  if headers[1] ~= CORE and headers[#headers] ~= header then table.insert(headers, header) end
end

local function read_header(header)
  local text = ("#include <%s>\n#include <%s>\n"):format(CORE, header)
  local parsed = frontend.parse({ name = "", text = text }, {})
  for _, unit in ipairs(parsed.units) do
    for _, declaration in ipairs(unit.declarations) do
      add(declaration, header)
      local is_open = declaration.kind == "errors" or declaration.kind == "matchKinds"
      for _, member in ipairs(is_open and declaration.members or {}) do
        add(member, header)
      end
    end
  end
end

local function headers_of(name)
  if not declarers then
    declarers = {}
    read_header(CORE)
    for _, file in ipairs(location.names_in(paths.archs) or {}) do
      if file:find "%.p4$" then read_header(file) end
    end
  end
  return declarers[name] or {}
end

local function has_architecture(parsed)
  for _, chunk in ipairs(parsed.chunks) do
    if chunk.included and chunk:text():find "%f[%w_]package%s" then return true end
  end
  return false
end

---Gives a function that advises on the unknown names of one program.
---@param parsed { chunks: p4spectec.Chunk[] }
---@return fun(name: string): string?, boolean? advice, and whether it has been given before
return function(parsed)
  local advised = {}
  return function(name)
    local headers, directives, is_repeated = headers_of(name), {}, false
    if not headers[1] or headers[1] ~= CORE and has_architecture(parsed) then return nil end
    for index, header in ipairs(headers) do
      directives[index] = ("`#include <%s>`"):format(header)
      is_repeated, advised[header] = is_repeated or advised[header], true
    end
    advised[CORE] = true
    return table.concat(directives, " or ") .. " declares it", is_repeated
  end
end

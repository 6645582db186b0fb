-- Imports run one way, between the folders of the library as between its files.

local lfs = require "lfs"
local support = require "tests.support"

-- What each part may require, beside itself, `base` and the engine. No part requires a later one.
local LAYERS = {
  { "base" },
  { "meta" },
  { "spec", "meta" },
  { "language", "spec" },
  { "prose", "meta", "spec" },
  { "arch" },
  { "stf", "arch" },
  { "pcap" },
  { "p4", "spec", "language", "arch", "stf" },
  { "p4spectec", "spec", "language", "p4" },
  { "campaign", "p4spectec" },
  { "generate", "p4spectec", "language", "campaign" },
  { "lsp", "p4spectec", "meta", "spec", "language", "prose" },
  { "cli", "generate", "lsp", "p4spectec", "language", "prose", "stf", "pcap", "p4", "campaign" },
}

local function add_modules(folder, prefix, modules)
  for name in lfs.dir(folder) do
    local path, stem = folder .. "/" .. name, name:match "^(.*)%.lua$"
    if stem then
      local imports = {}
      for imported in support.read(path):gmatch 'require[ (]+"(p4spectec[%w_.]*)"' do
        imports[#imports + 1] = imported
      end
      modules[stem == "init" and prefix or prefix .. "." .. stem] = imports
    elseif not name:find "%." then
      add_modules(path, prefix .. "." .. name, modules)
    end
  end
  return modules
end

local MODULES = add_modules("lua/p4spectec", "p4spectec", {})

local function part_of(module)
  return module:match "^p4spectec%.([^.]+)" or module
end

describe("imports", function()
  it("go only to the layers below", function()
    local allowed = {}
    for _, layer in ipairs(LAYERS) do
      local parts = { base = true, core = true }
      for index, part in ipairs(layer) do
        assert(index == 1 or allowed[part], part .. " is not below " .. layer[1])
        parts[part] = true
      end
      allowed[layer[1]] = parts
    end
    for module, imports in pairs(MODULES) do
      local parts = assert(allowed[part_of(module)], module .. " is in no layer")
      for _, imported in ipairs(imports) do
        assert(parts[part_of(imported)], module .. " requires " .. imported)
      end
    end
  end)

  it("reach into a binding only from that binding", function()
    for module, imports in pairs(MODULES) do
      for _, imported in ipairs(imports) do
        local binding = imported:match "^p4spectec%.p4%.bundled"
          or imported:match "^p4spectec%.p4%.official"
        assert(
          not binding or module:sub(1, #binding) == binding,
          module .. " requires " .. imported
        )
      end
    end
  end)

  it("have no cycle", function()
    local finished = {}
    local function visit(module, trail)
      if finished[module] then return end
      trail = trail .. " " .. module
      assert(finished[module] == nil, "a cycle:" .. trail)
      finished[module] = false
      for _, imported in ipairs(MODULES[module] or {}) do
        visit(imported, trail)
      end
      finished[module] = true
    end
    for module in pairs(MODULES) do
      visit(module, "")
    end
  end)
end)

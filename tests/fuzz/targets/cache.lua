-- A specification is the same from its source, from the cache, and with its entry damaged.

local judge = require "tests.fuzz.judge"
local mutate = require "tests.fuzz.mutate"
local p4spectec = require "p4spectec"
local seeds = require "tests.fuzz.seeds"
local source = require "p4spectec.base.source"
local support = require "tests.support"
local watsup = require "tests.fuzz.targets.watsup"

local target = { seeds = watsup.seeds, words = watsup.words, is_sound = watsup.is_sound }

local CACHE = assert(os.getenv "P4SPECTEC_CACHE", "P4SPECTEC_CACHE must name a scratch folder")
assert(require("p4spectec.base.files").make_folder(CACHE))

local function write(path, text)
  local stream <close> = assert(io.open(path, "wb"))
  assert(stream:write(text))
end

-- Only a large specification is cached.
local PADDING = CACHE .. "/padding.watsup"
write(PADDING, ";;" .. ("x"):rep(32 * 1024))

local function listing(path)
  local spec, failure = p4spectec.load({ path, PADDING }, { coverage = true })
  if not spec then return judge.diagnostic(failure) end
  local parts = { spec:il() }
  for _, warning in ipairs(spec.warnings) do
    parts[#parts + 1] = source.format(warning)
  end
  for _, rule in ipairs(spec:coverage()) do
    parts[#parts + 1] = rule.line
  end
  return table.concat(parts, "\n")
end

local function damaged(bytes)
  if math.random(2) == 1 then return mutate(bytes, { bytes }, watsup.words) end
  local at = math.random(math.random(2) == 1 and math.min(#bytes, 64) or #bytes)
  return bytes:sub(1, at - 1) .. ("\0"):rep(math.random(0, 2)) .. bytes:sub(at + math.random(0, 2))
end

function target.try(path, text)
  local expected = listing(path)
  local entries = seeds.paths(CACHE, "%.spec$")
  for _, entry in ipairs(entries) do
    local whole = support.read(entry)
    assert(listing(path) == expected, "the cache changes the specification")
    for _ = 1, 4 do
      write(entry, damaged(whole))
      assert(listing(path) == expected, "a damaged entry changes the specification")
    end
    os.remove(entry)
  end
  return entries[1] and "cached " .. ("x"):rep(#text % 150) or "refused"
end

return target

-- Where the bundled files are: at the top of a checkout, or beside the modules once installed.

local lfs = require "lfs"

local function folder_of_the_modules()
  local path = debug.getinfo(1, "S").source:sub(2)
  local folder = path:match "^(.*)/base/[^/]*$" or "."
  if folder:sub(1, 1) ~= "/" then folder = lfs.currentdir() .. "/" .. folder end
  folder = folder:gsub("/%./", "/")
  -- The short form reads better in messages, but leads elsewhere if `bin` is a link.
  local short = folder:gsub("/bin/%.%./lua/", "/lua/")
  return lfs.attributes(short, "ino") == lfs.attributes(folder, "ino") and short or folder
end

local modules = folder_of_the_modules()
local installed = modules .. "/bundled"
local root = lfs.attributes(installed, "mode") == "directory" and installed
  or modules:match "^(.*)/lua/p4spectec$"
  or modules .. "/../.."

return {
  ---The P4 mechanization.
  spec = root .. "/spec",
  ---The architectures and their P4 headers.
  archs = root .. "/archs",
}

std = "lua54"
max_line_length = 100
exclude_files = { "build", "**/node_modules" }
files["tests"] = { std = "+busted" }
files["**/neovim.lua"] = { std = "luajit", globals = { "vim" } }

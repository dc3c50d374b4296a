#pragma once

#include <string>

namespace proxlens {

// What to do about an error or a warning is said in the terms of the program that shows it: options
// on the command line, and the names of controls in the window.
std::string advice(std::string forCommandLine, std::string forWindow);

// Called once by the window, before it starts any work.
void adviseForWindow();

}  // namespace proxlens

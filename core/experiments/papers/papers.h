#pragma once

#include "core/experiments/laboratory.h"

namespace proxlens::papers {

// Bonettini and Prato (2015).
void sgpEdges(Laboratory& lab);
void sgpDiscrepancy(Laboratory& lab);

// Bonettini, Porta and Ruggiero (2016).
void sfbemDeblur(Laboratory& lab);
void sfbemSensing(Laboratory& lab);
void sfbemDensity(Laboratory& lab);

// Bonettini, Rebegoldi and Ruggiero (2018).
void isfbemMetric(Laboratory& lab);
void isfbemRace(Laboratory& lab);

// Hanjing, Jailoka and Suantai (2021).
void linesearchDeblur(Laboratory& lab);
void linesearchRegression(Laboratory& lab);

// Guo, Xu, Zhu and Zhang (2024).
void nvmbbMri(Laboratory& lab);
void nvmbbPoisson(Laboratory& lab);
void nvmbbCauchy(Laboratory& lab);

}  // namespace proxlens::papers

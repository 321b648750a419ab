//! Tests of the real binary, from outside: through its command line, and over stdio.

mod support;

mod answers;
mod claims;
mod clients;
mod coherence_paper;
mod command_line;
mod cores;
mod costs;
mod difference;
mod endurance;
mod fixes;
mod fixtures;
mod floors;
mod formatting;
mod grounding;
mod hosts;
mod layers;
mod mends;
mod navigation;
mod open_world;
mod pairing;
mod projects;
mod properties;
mod protocol;
mod release_1;
mod release_2;
mod repair;
mod roots;
mod runs;
mod slips;
mod solver;
mod steps;
mod story;
mod typing;
mod views;

package main

func serveFaultyPlugin() {}

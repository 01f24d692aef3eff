namespace Sonant.Hmm;

/// <summary>The probability that a frame was in a state. A best path gives one of weight 1 for each frame.</summary>
internal readonly record struct Occupancy(int Frame, int State, float Weight);

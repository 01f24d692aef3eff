namespace Sonant.Benchmarks;

/// <summary>A table needs data that the experiment lacks, and is skipped.</summary>
internal sealed class MissingDataException(string cause, string fix) : Exception($"{cause}; {fix}.");

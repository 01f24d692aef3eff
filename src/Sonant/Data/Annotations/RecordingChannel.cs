namespace Sonant.Annotations;

/// <summary>One channel of a recording, as the first two fields of NIST's CTM and STM files name it.</summary>
/// <param name="Recording">The recording's id, such as <c>sw02001</c>.</param>
/// <param name="Name">The channel's name, such as <c>1</c> or <c>A</c>.</param>
internal sealed record RecordingChannel(string Recording, string Name);

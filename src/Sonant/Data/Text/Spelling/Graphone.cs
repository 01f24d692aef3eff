namespace Sonant.Text;

/// <summary>The unit of a <see cref="JointSequenceModel"/>: one letter and the phones that it stands for.</summary>
/// <param name="Letter">The letter in lower case, with its combining marks.</param>
/// <param name="Phones">The phones in order. A silent letter has none.</param>
internal sealed record Graphone(string Letter, string[] Phones);

package rdf

import "strings"

// quotedStatement reads "<< s p o >>" or "<<( s p o )>>" of Turtle 1.2. These mention a statement without making it,
// so only the resource that stands for it is kept.
func (p *turtle) quotedStatement() Term {
	p.advance(len("<<"))
	isTerm := p.accept('(')
	p.resource()
	p.verb()
	p.object()
	if isTerm {
		p.expect(')')
	}
	name := p.reifier()
	p.expect('>')
	p.expect('>')
	return name
}

// reifier reads the name that "~" may give to a statement, or makes one up.
func (p *turtle) reifier() Term {
	if p.accept('~') && strings.IndexByte(".,;]>~{|", p.peek()) < 0 {
		return p.resource()
	}
	return p.newBlank()
}

// annotations reads what is said about the statement before, as in "~ :name {| :source :survey |}".
func (p *turtle) annotations() {
	for p.peek() == '~' || p.peek() == '{' {
		name := p.reifier()
		if p.accept('{') {
			p.enter()
			p.expect('|')
			p.properties(name)
			p.expect('|')
			p.expect('}')
			p.leave()
		}
	}
}
